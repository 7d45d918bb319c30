"""Grids, rasters, vector files, terrain and ShakeMaps. It knows nothing of sliding."""
