.PHONY: bench-spreadsheets

bench-spreadsheets: $(READY)  ## time to read tables and write reports, by size
	$(BIN)/python -m experiments.spreadsheets
