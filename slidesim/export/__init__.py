"""Writing results: NetCDF, GeoTIFF, CSV, figures and the report."""
