.PHONY: bench-spreadsheets bench-tables

bench-spreadsheets: $(READY)  ## time to read tables and write reports, by size
	$(BIN)/python -m experiments.benchmarks.spreadsheets

bench-tables: $(READY)  ## how many random tables are read at once, and whether any is misread
	$(BIN)/python -m tests.io.tables.test_random_tables 2000
