"""Task times: which columns make them up, and the numbers in those."""
