"""The SCIP models of the presets."""
