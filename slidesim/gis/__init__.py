"""Displacement maps: terrain, geology and shaking on one grid, and what follows from them."""
