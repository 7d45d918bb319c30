"""Units of acceleration in their usual spellings, and the units that mean something else."""

import re

from slidesim.core.errors import InputError
from slidesim.core.units import GRAVITY
from slidesim.tabular.languages import in_english

USUAL_UNITS = "g, m/s2, cm/s2 (gal), mm/s2, in/s2, ft/s2, mg or %g"

_LONGEST = 400  # characters
_METRES = {"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "nm": 1e-9, "in": 0.0254, "ft": 0.3048}
_IN_G = {
    **{f"{length}/s2": metres / GRAVITY for length, metres in _METRES.items()},
    **dict.fromkeys(("g", "gs", "g's", "grav", "gravity"), 1.0),
    **dict.fromkeys(("%g", "g%", "pctg", "percentg", "g/100"), 1e-2),
    **dict.fromkeys(("mg", "millig", "g/1000"), 1e-3),
    **dict.fromkeys(("ug", "microg"), 1e-6),
    **dict.fromkeys(("gal", "gals"), 1e-2 / GRAVITY),
    "mgal": 1e-5 / GRAVITY,
    "g/10": 0.1,
}
_SPELLINGS = (
    (r"squared", "2"),
    (r"seconds?|secs?", "s"),
    (r"met(?:er|re)s?", "m"),
    (r"centi(?=m)", "c"),
    (r"milli(?=m)", "m"),
    (r"nano(?=m)", "n"),
    (r"micro(?=m)|μ", "u"),
    (r"inch(?:es)?", "in"),
    (r"feet|foot", "ft"),
    (r"per(?=s)|_", "/"),
    (r"[\^(){}\[\]$]|\*\*", ""),
    (r"(?:/s[/*·.]?s|[·⋅*./]?s[-−]2|/?ps2|/?s2)$", "/s2"),
    (r"[·⋅*./]?s[-−]1$", "/s"),
    (r"^м/с2$", "m/s2"),
    (r"^см/с2$", "cm/s2"),
)


def _canonical(unit: str) -> str:
    text = re.sub(r"\s+", "", in_english(unit[:_LONGEST]).lower())
    text = text.strip(".,;:\"'")
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)
    return text


def size_in_g(unit: str) -> float | None:
    """How many g one of this unit is, or None if it is no known unit of acceleration."""
    return _IN_G.get(_canonical(unit))


def other_quantity(unit: str) -> str | None:
    """What a unit measures, if that is known to be something other than acceleration."""
    text = _canonical(unit)
    if text in _METRES:
        return "displacement"
    if text == "kine" or (text.endswith("/s") and text[:-2] in _METRES):
        return "velocity"
    if text in ("count", "counts", "cnt", "cnts", "digitalcounts", "du"):
        return "counts"
    return "voltage" if text in ("v", "mv", "volt", "volts") else None


class NotAcceleration(InputError):
    """A sound file of another quantity, which an archive may hold beside the acceleration."""

    def within(self, place: object) -> "NotAcceleration":
        return NotAcceleration(*super().within(place).problems)


def not_acceleration(quantity: str) -> InputError:
    if quantity in ("counts", "voltage"):
        return NotAcceleration(
            f"holds raw {quantity} with no scale to acceleration. Use the network's corrected "
            "file, or miniSEED with its StationXML as `inventory`",
            code="not-acceleration",
            quantity=quantity,
            argument="inventory",
        )
    return NotAcceleration(
        f"holds {quantity}, not acceleration. Use the acceleration file of the same recording",
        code="not-acceleration",
        quantity=quantity,
    )


def given_size_in_g(units: str) -> float:
    """The size of a unit that the user named."""
    size = size_in_g(units) if isinstance(units, str) else None
    if size is None:
        quantity = other_quantity(str(units))
        kind = f"measures {quantity}, not acceleration" if quantity else "is no known unit"
        raise InputError(
            f"`units` is {units!r}, which {kind}. Use {USUAL_UNITS}",
            code="unit-unknown",
            argument="units",
        )
    return size
