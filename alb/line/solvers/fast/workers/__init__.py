"""The searches and the encodings of the preset `workers`, whose objectives no other line has."""
