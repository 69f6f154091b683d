"""The decoder `loads`, which tries many loads for each station and keeps the best."""
