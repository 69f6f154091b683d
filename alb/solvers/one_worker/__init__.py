"""The encodings and the SCIP model for lines with one worker a station, hired from types that never run out."""
