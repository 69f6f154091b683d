"""Tables, case files, benchmark formats and result files."""
