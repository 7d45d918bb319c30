"""The files that a GIS leaves beside a raster, which describe the values that it had then."""

from pathlib import Path

# Overviews, statistics, masks and attribute tables. Styles are the user's own work.
_ENDINGS = (".ovr", ".aux.xml", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux", ".vat.dbf", ".vat.cpg")


def remove_side_files(path: Path) -> None:
    """A GIS would show the old map from these when zoomed out, or stretch its colours by them."""
    if path.suffix.lower() not in (".tif", ".tiff", ".nc"):
        return
    for ending in _ENDINGS:
        for file in (path.with_name(path.name + case) for case in (ending, ending.upper())):
            if file.is_file():
                file.unlink()
