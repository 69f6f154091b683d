"""The version of alb, for the files that it writes."""

VERSION = "0.1.0"
