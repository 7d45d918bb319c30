"""A CRS from text. No text can make PROJ or GDAL open a file of its choosing, or a network."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from pyproj import CRS, network
from pyproj.crs import CompoundCRS
from pyproj.exceptions import CRSError

from slidesim.core.errors import InputError
from slidesim.gis.errors import bad_crs

_REMEDY = 'give a code such as "EPSG:32611", or WKT'
_NAMES_A_FILE = re.compile(
    # Options of a PROJ string, which WKT and JSON can hold too. The grid @null is no file.
    r"""(init|grids|file|model)[\s"']*=(?!@null([\s"']|$))"""
    r"""|"\W*(init|\w*grids|file|model)\W*"\s*[:,](?!\s*"@null")"""
    r"|PARAMETERFILE"
    # The method of a bound CRS, or a geoid model, that is given as PROJ's own command.
    r"""|PROJ-based|(GEOIDMODEL\W*|"geoid_models?"[^}]*")PROJ\s""",
    re.IGNORECASE,
)
# Old GDAL names the geoid's grid in a vertical datum. Heights are never converted, so it can go.
_GEOID_GRID = re.compile(
    r'(VERT_DATUM\["[^"]*",\s*\d+(?:,\s*AUTHORITY\[[^]]*\])?),\s*EXTENSION\["PROJ4_GRIDS"[^]]*\]'
)
_HEIGHT_UNITS = {"METERS": '"metre",1', "FEET": '"US survey foot",0.304800609601219'}
_ONE_CELL = b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n"


@contextmanager
def offline() -> Iterator[None]:
    """Keep PROJ from fetching grids, whatever the environment or the calling program has set."""
    before = network.is_network_enabled()  # type: ignore[attr-defined]
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        network.set_network_enabled(before)  # type: ignore[attr-defined]


def parse_crs(text: str | int) -> CRS:
    """A CRS from an authority's code, WKT, PROJJSON, a PROJ string or ArcInfo's keywords."""
    text = re.sub(r"^\+?init=(?=epsg:\d+$)", "", str(text).strip(), flags=re.IGNORECASE)
    try:
        with offline():
            if re.match(r"projection[ \t]+\w", text, flags=re.IGNORECASE):
                crs = _from_arcinfo(text)
            else:
                crs = _from_standard(_GEOID_GRID.sub(r"\1", text))
    except (CRSError, json.JSONDecodeError, UnicodeError, RecursionError):
        raise bad_crs(f"{text[:60]!r} is not a known CRS; {_REMEDY}") from None
    if crs.is_geocentric or len(crs.axis_info) < 2:
        raise bad_crs(f"{crs.name} is not the CRS of a map; {_REMEDY}")
    return crs


def _from_standard(text: str) -> CRS:
    def refuse_files(form: str) -> None:
        if _NAMES_A_FILE.search(form):
            raise bad_crs(f"the CRS {text[:60]!r} refers to another file; {_REMEDY}")

    # PROJ opens some files while it parses, so look first, and through JSON's escapes.
    refuse_files(text)
    if text.startswith("{"):
        refuse_files(re.sub(r"\\[tnrf]|\\u000b", " ", json.dumps(json.loads(text))))
    crs = CRS.from_user_input(int(text) if text.isdecimal() else text)
    # WKT 2 has one spelling for every file that a later conversion would open.
    refuse_files(re.sub(r'PARAMETERFILE\["[^"]*","@null"', "", crs.to_wkt()))
    return crs


def _from_arcinfo(text: str) -> CRS:
    """GDAL reads these keywords only beside a grid, and passes over what it does not know."""
    import rasterio
    from rasterio.io import MemoryFile

    lines = [line.strip().upper() for line in text.splitlines() if line.strip()]
    keys = {words[0]: words[1] for words in map(str.split, lines) if len(words) > 1}

    def unknown(key: str) -> InputError:
        return bad_crs(f"ArcInfo's {key.title()} {keys.get(key, '')} cannot be read; {_REMEDY}")

    utm = keys["PROJECTION"] == "UTM"
    if utm and keys.get("ZONE", "").startswith("-"):
        lines[1:1] = [f"ZONE {keys['ZONE'][1:]}", "YSHIFT 10000000"]
    for key in ("XSHIFT", "YSHIFT"):
        allowed = r"(-?0*|10000000)(\.0*)?" if utm and key == "YSHIFT" else r"-?0*(\.0*)?"
        if not re.fullmatch(allowed, keys.get(key, "0")):
            raise unknown(key)
    units = r"DD" if keys["PROJECTION"] == "GEOGRAPHIC" else r"METERS|FEET|[\d.]+"
    if "UNITS" in keys and not re.fullmatch(units, keys["UNITS"]):
        raise unknown("UNITS")
    with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="FALSE"), MemoryFile(_ONE_CELL) as cell:
        folder, name = cell.name.split("/")[-2:]
        prj = f"{name.partition('.')[0]}.prj"
        with MemoryFile("\n".join(lines).encode(), folder, prj), cell.open("AAIGrid") as grid:
            found = grid.crs
    if not found or not (found.is_projected or found.is_geographic):
        raise unknown("PROJECTION")
    crs = CRS.from_wkt(found.to_wkt(version="WKT2_2019"))
    datum = next((key for key in ("DATUM", "SPHEROID") if key in keys), None)
    guessed = crs.datum is not None and crs.datum.name.startswith("World Geodetic System 1984")
    if datum and guessed and not {keys[datum], keys.get("SPHEROID")} & {"WGS84", "WGS_1984"}:
        raise unknown(datum)
    heights = keys.get("ZUNITS", "NO")
    if heights == "NO":
        return crs
    if re.fullmatch(r"0*[1-9]\d*(\.\d*)?", heights):  # so many to the metre
        unit = f'"{1 / float(heights):.15f} m",{1 / float(heights)!r}'
    elif not (unit := _HEIGHT_UNITS.get(heights, "")):
        raise unknown("ZUNITS")
    vertical = f'VERT_CS["height",VERT_DATUM["unknown",2005],UNIT[{unit}],AXIS["Up",UP]]'
    return CRS(CompoundCRS(crs.name, [crs, vertical]).to_wkt())
