"""Encodings and the SCIP model for lines with one worker a station, hired from types that never run out.

`hierarchical` is such a line, and so is `simple`, with one type whose cost counts the stations.
"""
