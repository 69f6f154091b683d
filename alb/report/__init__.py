"""Results for people: terminal, plots, HTML and workbook."""
