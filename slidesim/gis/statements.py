"""What a raster says of its values: in its band, in its tags and in the files beside it."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from slidesim.core.messages import Message
from slidesim.gis.errors import bad_raster
from slidesim.gis.units import parse_unit, states_a_unit

_UNIT_TAGS = ("units", "unit", "unittype", "unit_type", "z_units", "zunits", "vertical_units")
_SCALE_TAGS, _OFFSET_TAGS = ("scale_factor", "scale"), ("add_offset", "offset")
_NODATA_TAGS = ("_fillvalue", "missing_value", "nodata", "nodata_value")


class Statement(NamedTuple):
    """A value is the stored number × scale + offset, in the unit."""

    place: str
    unit: str = ""
    scale: float = 1.0
    offset: float = 0.0
    nodata: tuple[float, ...] = ()
    of_heights: bool = False  # it came with the CRS, which a layer inherits from a DEM
    inherited: bool = False  # it came from tags, which outlive the unpacking of the values

    @property
    def packs(self) -> bool:
        return (self.scale, self.offset) != (1, 0)


def from_tags(place: str, tags: Mapping[str, str]) -> Statement:
    """The tags of the CF conventions, which GDAL carries over from netCDF, and their like."""
    found = {key.lower(): text for key, text in tags.items()}
    variable = found.get("netcdf_varname", "").lower()

    def texts(keys: Iterable[str]) -> list[str]:
        return [found[name] for key in keys for name in (key, f"{variable}#{key}") if name in found]

    def numbers(keys: Iterable[str]) -> list[float]:
        return [number for text in texts(keys) if (number := _number(text)) is not None]

    unit = next(filter(states_a_unit, texts(_UNIT_TAGS)), "")
    scale, offset = [*numbers(_SCALE_TAGS), 1.0][0], [*numbers(_OFFSET_TAGS), 0.0][0]
    return Statement(place, unit, scale, offset, tuple(numbers(_NODATA_TAGS)), inherited=True)


def from_description(text: str | None) -> Statement:
    """The unit in a band's name such as `PGA (m/s2)`. `DEM (30 m)` gives none."""
    match = re.search(r"[(\[](\D[^(\[]*)[)\]]\s*$", text or "")
    return Statement("its band's name", match[1] if match and parse_unit(match[1]) else "")


def from_auxiliary(name: str, root: Element, band: int) -> list[Statement]:
    """The band's entry in an .aux.xml file, and then the tags there."""
    own = root.find(f"PAMRasterBand[@band='{band}']")
    own = Element("none") if own is None else own

    def number(tag: str, default: float) -> float:
        text = (own.findtext(tag) or "").strip()
        if (value := _number(text) if text else default) is None:
            raise bad_raster(f"{name}: its {tag}, {text[:40]!r}, is not a number. Correct it")
        return value

    unit, nodata = own.findtext("UnitType", ""), (number("NoDataValue", math.nan),)
    tags = {
        item.get("key", ""): item.text or ""
        for holder in (root, own)
        for item in holder.iterfind("Metadata/MDI")
    }
    entry = Statement(name, unit, number("Scale", 1), number("Offset", 0), nodata)
    return [entry, from_tags(f"the tags of {name}", tags)]


def from_arcinfo(name: str, text: str) -> Statement:
    """The `Zunits` line of an old .prj or .hdr file: a word, or the number of units in a metre."""
    match = re.search(r"^[ \t]*zunits[ \t]+(\S+)", text, re.IGNORECASE | re.MULTILINE)
    unit = match[1] if match else ""
    if per_metre := _number(unit):
        unit = f"{1 / per_metre:.9f} m"
    return Statement(name, unit, of_heights=True)


def packing(statements: list[Statement], *, whole: bool) -> tuple[float, float, list[str]]:
    """The first scale and offset that are stated, and the doubts about them.

    `whole` says that the stored numbers are whole, as packed ones are.
    """
    stated = [statement for statement in statements if statement.packs]
    used = next((s for s in stated if whole or not s.inherited), Statement(""))
    if not (math.isfinite(used.scale + used.offset) and used.scale):
        raise bad_raster(
            f"has a scale of {used.scale:g} and an offset of {used.offset:g} in {used.place}, "
            "which leave no values. Correct them"
        )
    taken = f"those in {used.place} are used"
    if not used.packs:
        taken = "its values are not whole numbers, so they are taken as unpacked already"
    doubts = [
        f"has a scale of {other.scale:g} and an offset of {other.offset:g} in {other.place}, but "
        f"{taken}."
        for other in stated
        if not math.isclose(other.scale, used.scale, rel_tol=1e-5)
        or not math.isclose(other.offset, used.offset, rel_tol=1e-5)
    ]
    return used.scale, used.offset, [Message("conflicting-scales", text) for text in doubts[:1]]


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
