"""Methods that serve several problems. They know the contracts in core, and no problem."""
