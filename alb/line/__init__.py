"""The one model of a line, of which five problems are presets."""
