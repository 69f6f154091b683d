"""What every problem and algorithm shares: data, exact numbers, protocols and results."""
