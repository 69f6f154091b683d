"""What compiled code shares: the compiler's settings, random numbers, bit sets, precedence and a station's state."""
