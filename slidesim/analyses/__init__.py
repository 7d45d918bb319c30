"""One module or folder for each analysis."""
