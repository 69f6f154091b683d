"""Each kind of file as grids of text, before anything is known about their meaning."""
