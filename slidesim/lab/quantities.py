"""The names that people give a laboratory's quantities, and their units."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from slidesim.core.errors import InputError
from slidesim.core.units import CM, KILO, MM, MPA


class Units(NamedTuple):
    """The units of one kind of quantity, each with its size in SI."""

    sizes: Mapping[str, float]
    listed: str
    option: str = ""  # the argument that supplies a missing unit

    def size(self, unit: str) -> float | None:
        words = _words(unit)
        return self.sizes.get("".join(words[1:] if words[1:] and words[0] == "in" else words))

    def check(self, unit: str | None) -> None:
        if unit is not None and not self.size(unit):
            raise InputError(
                f"{self.option} is {unit!r}, but must be {self.listed}",
                code="unit-unknown",
                argument=self.option,
                unit=unit,
            )


def _sizes(**spellings: float) -> dict[str, float]:
    return {name: size for names, size in spellings.items() for name in names.split("_")}


STRESS = Units(
    _sizes(pa_nm2=1.0, kpa_knm2=KILO, mpa_nmm2_mnm2=MPA, gpa=1e9, bar=1e5, kgfcm2_kgcm2=98066.5)
    | _sizes(psi=6894.757293, ksi=6894757.293, psf=47.880259, ksf=47880.259),
    "Pa, kPa, MPa, GPa, bar, kgf/cm2, psi, ksi, psf or ksf",
    "stress_unit",
)
LENGTH = Units(
    _sizes(m_metres_meters=1.0, cm=CM, mm_millimetres_millimeters=MM, um_micron_microns=1e-6)
    | _sizes(nm=1e-9, in_inch_inches=0.0254, ft=0.3048),
    "m, cm, mm, µm, nm, in or ft",
    "length_unit",
)
ANGLE = Units(_sizes(deg_degree_degrees=math.pi / 180, rad_radians=1.0), "deg or rad")
RATIO = Units({"": 1.0, "1": 1.0, "percent": 0.01}, "none or %")
COUNT = Units({"": 1.0, "1": 1.0}, "none")


class Quantity(NamedTuple):
    example: str  # a heading that would do
    units: Units
    pattern: str  # its names, in lower case and with no spaces or punctuation


_MOVE = "(displacement|displ?|deformation|movement)"
_PEAK = "(peak|max|maximum)"
QUANTITIES = {
    "cycle": Quantity(
        "cycle", COUNT, "n|nc|(numberof|noof|num|n)?(shear)?cycles?(number|no|num|count|index)?n?"
    ),
    "normal stress": Quantity(
        "normal_stress_mpa",
        STRESS,
        "(initial|effective|applied)?((normal|vertical)(stress|pressure)?(sigman?)?"
        "|sig(ma)?[nv]?[0i]?|sn)",
    ),
    "shear stress": Quantity(
        "shear_stress_mpa",
        STRESS,
        f"(measured|cycle)?({_PEAK}?(shear(stress|strength)?|strength|tau)(tau)?(p|n|{_PEAK})?"
        f"|{_PEAK}(stress)?)",
    ),
    "residual shear stress": Quantity(
        "residual_shear_mpa",
        STRESS,
        "(measured)?((residual|res)(shear)?(stress|strength)?(taur?)?"
        "|(tau|shear(stress|strength)?)(r|res|residual))",
    ),
    "shear displacement": Quantity(
        "displacement_mm",
        LENGTH,
        f"(shear|horizontal|tangential)?({_MOVE}|slip)(us?|delta)?|u[sh]?|delta[sh]?",
    ),
    "dilation": Quantity(
        "dilation_mm", LENGTH, f"(normal|vertical){_MOVE}(un|v)?|dilat(at)?ion|dilatancy|u[nv]"
    ),
    "wear coefficient": Quantity(
        "wear_coefficient",
        RATIO,
        "rs|wear(coefficient|coeff?|ratio|factor)?(rs)?|(dilation|dilatancy)(angle)?ratio",
    ),
    "dilatancy angle": Quantity(
        "dilation_angle_deg", ANGLE, "(peak)?(dilat(at)?ion|dilatancy)angle(alphan?)?|alphan?"
    ),
    "x": Quantity(
        "x_mm", LENGTH, "(pos|position)?x(coord|coordinate)?|distance|position|length|east(ing)?"
    ),
    "y": Quantity("y_mm", LENGTH, "(pos|position)?y(coord|coordinate)?|north(ing)?"),
    "z": Quantity("z_mm", LENGTH, "(pos|position)?z(coord|coordinate)?|(height|elevation)[zy]?|h"),
}
_SYMBOLS = str.maketrans(
    {"σ": "sigma", "τ": "tau", "δ": "delta", "α": "alpha", "μ": "u", "°": " deg", "%": " percent"}
)


def _words(text: str) -> list[str]:
    return re.findall(
        r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold().translate(_SYMBOLS)
    )


class Match(NamedTuple):
    understood: bool  # the rest of the heading is nothing, or a unit that fits
    length: int  # of the name, in words
    quantity: str
    unit: str


def best_match(heading: str) -> Match | None:
    """The quantity whose name begins the heading. The rest is its unit, as in `sigma_n_kpa`."""
    words = _words(heading)
    if len(words) > 2 and words[-1] == words[-2]:  # a row of units under headings that have them
        words.pop()
    bracketed = re.search(r"[(\[]([^()\[\]]*)[)\]]\s*$", heading)
    matches = []
    for count in range(1, len(words) + 1):
        name, rest = "".join(words[:count]), " ".join(words[count:])
        if bracketed and _words(bracketed[1]) == words[count:]:
            rest = bracketed[1].strip(" -")
        for quantity, (_, units, pattern) in QUANTITIES.items():
            if re.fullmatch(pattern, name):
                matches.append(Match(not rest or bool(units.size(rest)), count, quantity, rest))
    return max(matches, default=None)
