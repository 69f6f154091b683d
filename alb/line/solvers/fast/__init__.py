"""The fast paths, which are right for the presets only: the beam search, annealing, first fit and named workers."""
