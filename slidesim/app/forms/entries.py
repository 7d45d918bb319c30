"""Between a key and its field: the label, the typed text and the slider's span."""

import math
import re
import tomllib
from contextlib import suppress
from typing import NamedTuple

from slidesim.app.toml_edits import literal
from slidesim.core.tables import Table
from slidesim.geometry.section import POLYLINES
from slidesim.results.fields import key_units

POINT_UNITS = dict.fromkeys(POLYLINES, "x, y in m") | {"ky_table": "slip in m, ky in g"}

_UNIT_WORDS = re.compile(r"(_(kn|per|m|m3|cm|mm|s|g|mpa|kpa|hz|deg|percent))+$")
_SPELT = {word.lower(): word for word in ("JRC", "JCS", "PGA", "PGV", "Arias", "Vs", "ky")}
_SPELT |= {word.lower(): word for word in ("DEM", "CRS", "ShakeMap", "SD", "SDS", "SD1", "TL")}
_SPELT |= {"dt": "time step"}
# How far a slider reaches at least, by its unit, if the key's range allows.
_REACH = {"°": 360.0, "kPa": 100.0, "kN": 10_000.0, "kN/m": 2000.0, "": 1.0}


class Span(NamedTuple):
    least: float
    greatest: float
    step: float


def label_of(key: str, *, from_a_list: bool = False) -> str:
    """Such as `Face height (m)`. A `ground` from a list is a code's class, and has no points."""
    unit = POINT_UNITS[key] if key in POINT_UNITS and not from_a_list else key_units(key)[1]
    words = (_UNIT_WORDS.sub("", key) if unit else key).split("_")
    name = " ".join(_SPELT.get(word, word) for word in words)
    name = name if words[0] == "ky" else name[0].upper() + name[1:]
    return f"{name} ({unit})" if unit else name


def help_of(model: type[Table], key: str) -> str:
    limits = model.range_text(key)
    meaning = model.model_fields[key].description or ""
    return f"{key}: {meaning}" + (f" It must be {limits}." if limits else "")


def text_of(value: object) -> str:
    """Points stand one to a line, as in a spreadsheet."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list) and value and all(map(_is_point, value)):
        return "\n".join(", ".join(map(literal, row)) for row in value)
    return literal(value)


def _is_point(row: object) -> bool:
    return isinstance(row, list) and not any(isinstance(cell, str) for cell in row)


def value_of(text: str, *, points: bool = False) -> object:
    """What is neither a number nor TOML stays text, for the scenario to refuse."""
    text = text.strip()
    if points:
        rows = [re.split(r"\s*[,;]\s*|\s+", line.strip()) for line in text.splitlines()]
        values = [[value_of(cell) for cell in row] for row in rows if row != [""]]
        numbers = all(isinstance(cell, int | float) for row in values for cell in row)
        if values and (numbers or (len(values) > 1 and "[" not in text)):  # else a file, or TOML
            return values
    if re.fullmatch(r"[-+−]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text):
        number = float(text.replace("−", "-"))
        return int(number) if abs(number) < 1e15 and text.lstrip("-+−").isdecimal() else number
    with suppress(ValueError, RecursionError):
        return tomllib.loads(f"value = {text}")["value"]
    return text or None


def span_of(model: type[Table], key: str, value: float) -> Span:
    """A slider covers the key's range, or where that is very wide, a few times the value."""
    bounds, unit = model.bounds(key), key_units(key)[1]
    reach = _round_up(max(2.5 * abs(value), _REACH.get(unit, 0.0)) or 10.0)
    reach = max(90, math.ceil(abs(value))) if unit == "°" and not bounds else reach
    low = max(bounds.get("ge", bounds.get("gt", -math.inf)), -reach)
    high = min(bounds.get("le", bounds.get("lt", math.inf)), reach)
    step = 0.5 if unit == "°" else _round_up(max(high - low, 1e-9) / 250)
    # The steps count from the least value, which must therefore be a round one.
    first = math.floor(low / step + 1e-9) + 1 if "gt" in bounds else math.ceil(low / step - 1e-9)
    last = math.floor(high / step + 1e-9) - (bounds.get("lt") == high)
    return Span(tidy(first * step), tidy(last * step), step)


def tidy(number: float) -> float:
    """Without the dust of binary fractions, and whole if it can be."""
    number = float(f"{number:.12g}")
    return int(number) if number.is_integer() else number


def _round_up(number: float) -> float:
    decade = 10.0 ** math.floor(math.log10(number))
    return next(tidy(n * decade) for n in (1, 2, 5, 10) if n * decade >= number * (1 - 1e-9))
