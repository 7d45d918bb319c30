"""Writing results as NetCDF, GeoTIFF and CSV."""
