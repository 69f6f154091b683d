"""The parts of `algo=mip`: zones of objective space, and SCIP on one zone at a time."""
