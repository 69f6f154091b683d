"""A beam search for a line with cobots, on one model and with no feature but the task times."""
