"""The files that a GIS leaves beside a raster, which describe the values that it had then."""

import re
from pathlib import Path

from slidesim.core.confinement import allowed

# Overviews, masks, statistics and attribute tables. A style or a note is the user's own work.
_ENDINGS = r"(\.(ovr|msk|aux|aux\.xml|rrd|vat\.dbf|vat\.cpg))+"
# These take the place of the suffix, so they may belong to another raster of the same name.
_SHARED_ENDINGS = {".aux", ".rrd", ".ovr", ".tfw", ".tfwx", ".tifw"}
_RASTERS = {".asc", ".bil", ".flt", ".img", ".jp2", ".jpg", ".png", ".tif", ".tiff"}


def side_files_of(raster: Path) -> list[Path]:
    """The files from which a GIS would show the former content of a GeoTIFF or a NetCDF file."""
    stem, suffix = raster.stem, raster.suffix.lower()
    if suffix not in (".tif", ".tiff", ".nc") or not raster.parent.is_dir():
        return []
    named = (file for file in raster.parent.iterdir() if file.name.startswith(f"{stem}."))
    endings = {file: file.name.removeprefix(stem).lower() for file in named if file.is_file()}
    alone = suffix != ".nc" and (_RASTERS - {suffix}).isdisjoint(endings.values())
    return [
        file
        for file, ending in endings.items()
        if re.fullmatch(re.escape(suffix) + _ENDINGS, ending)
        or (alone and ending in _SHARED_ENDINGS and (ending != ".aux" or _is_erdas(file)))
    ]


def _is_erdas(file: Path) -> bool:
    """Other programs write `.aux` files too."""
    with allowed(file).open("rb") as opened:
        return opened.read(15) == b"EHFA_HEADER_TAG"
