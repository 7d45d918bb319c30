"""A grid or Monte Carlo study."""
