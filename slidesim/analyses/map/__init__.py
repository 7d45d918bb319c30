"""A map: terrain, geology and shaking on a grid, solved as batches of cells."""
