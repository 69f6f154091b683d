"""The encodings of the presets with one worker a station, hired from types that never run out."""
