"""The units that rasters state, in their usual spellings, and the unit that each key takes.

A general library would read g as a gram and gal as a gallon, and knows neither %g nor ln(g).
"""

import math
import re
import unicodedata
from typing import NamedTuple

from slidesim.core.units import GRAVITY

Kind = tuple[int, int, int, int]  # the powers of length, force, time and angle

RATIO: Kind = (0, 0, 0, 0)
LENGTH: Kind = (1, 0, 0, 0)
ANGLE: Kind = (0, 0, 0, 1)

_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.45359237 * GRAVITY
_METRE = "meter metre metro metri metr"
_PREFIXES = {"": 1, "deci": 0.1, "centi": 0.01, "milli": 1e-3, "mili": 1e-3, "kilo": 1e3}
# A mass stands for its weight, so that a density gives a unit weight.
_SPELLINGS: dict[Kind, dict[str, float]] = {
    RATIO: {
        "1 ratio fraction gradient tangent dimensionless unitless mw jrc": 1,
        "% percent pct percentage prozent porcentaje pourcent": 0.01,
        "‰ permille permil": 1e-3,
    },
    LENGTH: {
        **{" ".join(p + m for m in _METRE.split()): size for p, size in _PREFIXES.items()},
        **{"m masl mamsl msnm 米 м": 1, "dm": 0.1, "cm zentimeter": 0.01, "mm": 1e-3, "km": 1e3},
        **{"ft foot feet pie pied fuss": _FOOT, "usft": 1200 / 3937, "in inch inches": _INCH},
        "yd yard": 3 * _FOOT,
    },
    ANGLE: {
        "° deg degree grado grau degre gradi 度": math.pi / 180,
        "rad radian radiane radianes radiant": 1,
        "mrad milliradian": 1e-3,
        "gon gradian": math.pi / 200,
    },
    (0, 0, 1, 0): {"s sec second": 1, "ms millisecond": 1e-3},
    (0, 1, 0, 0): {
        **{"n newton": 1, "kn kilonewton": 1e3, "mn meganewton": 1e6, "kip": 1e3 * _POUND},
        **{"g gram": 1e-3 * GRAVITY, "kg kgf kp kilogram": GRAVITY, "lb lbf pound": _POUND},
        **{"t tf tonne mg": 1e3 * GRAVITY, "dan": 10},
    },
    (-2, 1, 0, 0): {
        **{"pa pascal": 1, "hpa mbar": 100, "kpa kilopascal": 1e3, "mpa megapascal": 1e6},
        **{"gpa gigapascal": 1e9, "bar": 1e5, "atm": 101_325},
        **{"psi": _POUND / _INCH**2, "ksi": 1e3 * _POUND / _INCH**2, "psf": _POUND / _FOOT**2},
        **{"ksf": 1e3 * _POUND / _FOOT**2, "tsf": 2e3 * _POUND / _FOOT**2},
    },
    (-3, 1, 0, 0): {"pcf": _POUND / _FOOT**3},
    (3, 0, 0, 0): {"cc": 1e-6},
    (1, 0, -1, 0): {"cms kine": 0.01, "mps": 1, "fps": _FOOT, "ips": _INCH},
    (1, 0, -2, 0): {"gn gravity": GRAVITY, "gal": 0.01, "mgal": 1e-5},
}
# Alone, g is the acceleration of gravity. Each pattern is rewritten in turn.
_REWRITES = (
    (r"^(%|pct|percent|per cent)[ _-]*(of )?\(?g\)?$|^g ?\(?%\)?$", "0.01 gn"),
    (r"^(mg|milli-? ?g)$", "0.001 gn"),
    (r"^(fraction of |units? of |standard )?(g|g's|g0|g_n|g-force|gravity)$", "gn"),
    (r"^(per ?cent|%)[ _]?(rise|slope)?$", "%"),
    (r"^rise[ _]?(/|over)[ _]?run$", "1"),
    (r"\b(u\.?s\.?[ _-]?(survey[ _-]?)?|survey[ _])(ft|foot|feet)\b", "usft"),
    (r"\b(ft|foot|feet)[ _-]?\(?us( survey)?\)?$", "usft"),
    (r"\b(international|intl|decimal|arc)[ _]|[ _]\(?(international|intl)\)?$", ""),
    (r"[ _.]\(?(above|a\.? ?s\.? ?l|a?msl|s\.? ?n\.? ?m|u\.? ?[mn]|navd|ngvd|egm|ahd).*", ""),
    (r"[ _]\(?(clockwise|from north|true).*", ""),
    (r"[ _]per[ _]", "/"),
    (r"\bsq(?:uare|\.)?[ _]?([a-z]+)(?<!squared)\b", r"\g<1>2"),
    (r"\bcu(?:bic|\.)?[ _]([a-z]+)", r"\g<1>3"),
    (r"[ _]squared", "2"),
    (r"\*\*|[\^{}()]", ""),
    (r"^([cm]?m)(s-[12])$", r"\1 \2"),
)
_TERM = re.compile(r"\s*([/*·⋅._]?)\s*([^\W\d_]+|[%‰°]|1(?!\d))(-?[1-9])?\s*")
_LOGARITHM = re.compile(r"(ln|log_?e|natural log(?:arithm)?(?: of)?|log_?10|lg)[ _(\[]+(.+?)[)\]]?")
_NO_STATEMENT = ("", "-", "none", "no", "unknown", "undefined", "unspecified", "n/a", "na", "null")
_SUFFIXES = {
    **{"kn_m3": "kN/m3", "kn_per_m": "kN/m", "mpa_per_mm": "MPa/mm", "s_per_mm": "s/mm"},
    **{"cm_s": "cm/s", "m_s": "m/s", "kpa": "kPa", "mpa": "MPa", "deg": "degrees", "mm": "mm"},
    **{"m": "m", "g": "g", "s": "s", "percent": "%"},
}


class Unit(NamedTuple):
    kind: Kind
    size: float  # in SI
    log_base: float | None = None  # the values are logarithms to this base

    def is_like(self, other: "Unit | None") -> bool:
        """The same for any practical purpose, as the two kinds of foot are."""
        if other is None or (self.kind, self.log_base) != (other.kind, other.log_base):
            return False
        return math.isclose(self.size, other.size, rel_tol=1e-5)


_WORDS = {
    word: Unit(kind, size)
    for kind, sizes in _SPELLINGS.items()
    for words, size in sizes.items()
    for word in words.split()
}


def states_a_unit(text: str) -> bool:
    return text.strip().lower() not in _NO_STATEMENT


def parse_unit(text: str) -> Unit | None:
    """A unit such as `kN/m³`, `cm s-2`, `US survey foot`, `0.1 m` or `ln(g)`, if it is known."""
    text = unicodedata.normalize("NFKD", text[:100].replace("º", "°").replace("−", "-")).casefold()
    text = " ".join("".join(c for c in text if not unicodedata.combining(c)).split())
    text = re.sub(r"^[\[(](.*)[\])]$", r"\1", text.replace("−", "-")).rstrip(".")
    base = None
    if match := _LOGARITHM.fullmatch(text):
        base, text = 10 if match[1].endswith(("10", "lg")) else math.e, match[2]
    for pattern, plain in _REWRITES:
        text = re.sub(pattern, plain, text)
    size, kind, at = 1.0, RATIO, 0
    if match := re.match(r"(\d*\.?\d+(?:e-?\d)?)([ *]+|(?=[a-z]))", text):
        size, at = float(match[1]), match.end()
        text = text[:at] + re.sub("^g$", "gn", text[at:])
    while match := _TERM.match(text, at):
        word = _WORDS.get(match[2]) or _WORDS.get(match[2].removesuffix("s"))
        if word is None:
            return None
        power = int(match[3] or 1) * (-1 if match[1] == "/" else 1)
        length, force, time, angle = (a + power * b for a, b in zip(kind, word.kind, strict=True))
        size, kind, at = size * word.size**power, (length, force, time, angle), match.end()
    return Unit(kind, size, base) if text and at == len(text) and 0 < size < math.inf else None


def unit_of_key(key: str) -> str:
    """The unit that a key's name ends in, or `1` for a pure number."""
    if key.endswith("softening_m"):  # an exponent
        return "1"
    return next((unit for end, unit in _SUFFIXES.items() if key.endswith(f"_{end}")), "1")
