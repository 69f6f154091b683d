"""One reproduction for each paper: the published figure, our run of that method, and `auto`."""
