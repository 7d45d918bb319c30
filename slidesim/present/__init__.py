"""Files made from result datasets: NetCDF, CSV, GeoTIFF, figures and the report."""
