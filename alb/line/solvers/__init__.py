"""One evaluator, search, encoding and CP-SAT model for every line, and fast paths for the presets."""
