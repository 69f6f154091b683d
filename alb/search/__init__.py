"""The compiled engine behind `algo=auto`. It knows arrays, not problems."""
