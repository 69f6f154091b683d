"""What the lines share on which the order of work in a station matters: arrays, a decoder and a SCIP block."""
