"""Finding a laboratory table's columns by the names that people give them, and their units."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Datum, Message
from slidesim.core.units import CM, KILO, MM, MPA, BoolArray, FloatArray
from slidesim.tabular import NumberTable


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

_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|s\.?d|std?\.? ?(dev)?|standard deviation)\W*",
    re.IGNORECASE,
)


def _words(text: str) -> list[str]:
    return re.findall(
        r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold().translate(_SYMBOLS)
    )


class _Match(NamedTuple):
    understood: bool  # the rest of the heading is nothing, or a unit that fits
    length: int  # of the name, in words
    quantity: str
    unit: str


def _best_match(heading: str) -> _Match | None:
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
                matches.append(_Match(not rest or bool(units.size(rest)), count, quantity, rest))
    return max(matches, default=None)


@dataclass
class Columns:
    """A table's quantities in SI. The two units stand in where a heading gives none."""

    table: NumberTable
    stress_unit: str | None = None
    length_unit: str | None = None
    has_options: bool = True  # the caller takes those units as arguments
    warnings: list[Message] = field(default_factory=list)

    def __post_init__(self) -> None:
        STRESS.check(self.stress_unit)
        LENGTH.check(self.length_unit)
        self._matches = [_best_match(heading.text) for heading in self.table.headings]
        self._drop_summary_rows()

    def _drop_summary_rows(self) -> None:
        """A spreadsheet's closing rows, such as `Mean`, look like specimens but for their label."""
        table, end = self.table, len(self.table.values)
        while end and any(_SUMMARY.fullmatch(cells[end - 1]) for cells in table.text.values()):
            end -= 1
        if 0 < end < len(table.values):
            text = f"{table.place(end)}: from here the rows are summaries, not data."
            self.warnings.append(Message("data-left-out", text, file=table.source))
            self.table = table.rows(slice(end))

    def find(self, quantity: str) -> int | None:
        """The quantity's column. A heading with an unknown unit counts if nothing else does."""
        named = {i: m for i, m in enumerate(self._matches) if m and m.quantity == quantity}
        found = [index for index, match in named.items() if match.understood]
        if len(found) > 1:
            names = " and ".join(repr(self.table.headings[index].text) for index in found)
            raise self.error(
                f"{names} could each be the {quantity}; remove or rename all but one",
                code="bad-columns",
                quantity=quantity,
            )
        doubtful = (i for i, match in named.items() if self._has_unit_only(i, match))
        return found[0] if found else next(doubtful, None)

    def _has_unit_only(self, index: int, match: _Match) -> bool:
        """Whether what follows the name can only be a unit, and not a word such as `rate`."""
        text = self.table.headings[index].text
        bracketed = re.search(rf"[(\[]\s*{re.escape(match.unit)}\s*[)\]]", text)
        return bool(bracketed) or (" " not in match.unit and match.quantity != "cycle")

    def has(self, *quantities: str) -> bool:
        return all(self.find(quantity) is not None for quantity in quantities)

    def unit_of(self, index: int) -> str:
        match = self._matches[index]
        return match.unit if match else self.table.headings[index].unit

    def scale(self, index: int, units: Units) -> float:
        """The SI size of a column's unit."""
        heading = repr(self.table.headings[index].text or f"column {index + 1}")
        given = {STRESS.option: self.stress_unit, LENGTH.option: self.length_unit}
        unit = self.unit_of(index) or given.get(units.option) or ""
        if size := units.size(unit):
            return size
        if unit:
            raise self.error(
                f"{heading} has the unknown unit {unit!r}; use {units.listed}",
                code="unit-unknown",
                unit=unit,
            )
        argument = units.option if self.has_options else ""
        option = f", or give {argument}" if argument else ""
        raise self.error(
            f"{heading} has no unit; put {units.listed} in its heading{option}",
            code="unit-missing",
            argument=argument,
        )

    def read(self, *quantities: str) -> list[FloatArray]:
        """These columns in SI, without the rows in which any of them is empty."""
        if missing := [quantity for quantity in quantities if not self.has(quantity)]:
            raise self.lacks(*(f"the {q}, such as {QUANTITIES[q].example}" for q in missing))
        values = [self.whole(quantity) for quantity in quantities]
        complete = np.isfinite(values).all(axis=0)
        if not complete.any():
            raise self.error(
                f"no row has numbers for all of: {', '.join(quantities)}. Fill those columns "
                "with plain numbers",
                code="no-data",
            )
        if not complete.all():
            self.warnings.append(
                Message(
                    "data-left-out",
                    f"{self.table.place(int(complete.argmin()))}: a value is missing. "
                    f"{(~complete).sum()} such row(s) are left out.",
                )
            )
        return [column[complete] for column in values]

    def whole(self, quantity: str) -> FloatArray:
        """A column in SI, with NaN where it is empty, or everywhere if there is no such column."""
        index = self.find(quantity)
        if index is None:
            return np.full(len(self.table.values), np.nan)
        return self.numbers(index, QUANTITIES[quantity].units)

    def numbers(self, index: int, units: Units) -> FloatArray:
        """The column at this index in SI. One that the reader took for words is refused."""
        for row, cell in enumerate(self.table.text.get(index, ())):
            if re.search(r"\d", cell) and not re.fullmatch(r"[-+]?[\d.,]+", cell):
                raise InputError(
                    f"{self.table.place(row)}: {cell[:40]!r} is not a number. Write plain numbers "
                    "in this column, and any unit in its heading",
                    code="bad-cell",
                    file=self.table.source,
                    cell=cell[:40],
                )
        return self.table.values[:, index] * self.scale(index, units)

    def require(self, quantity: str, allowed: BoolArray, rule: str) -> None:
        """Refuse the first row whose value of a quantity is there but not `allowed`."""
        if (bad := np.flatnonzero(np.isfinite(self.whole(quantity)) & ~allowed)).size:
            value = self.table.values[bad[0], self.find(quantity)]
            raise InputError(
                f"{self.table.place(bad[0])}: the {quantity} is {value:g}, but {rule}",
                code="bad-cell",
                file=self.table.source,
                quantity=quantity,
            )

    def lacks(self, *wanted: str, **data: Datum) -> InputError:
        found = ", ".join(repr(h.text) for h in self.table.headings if h.text)
        remedy = f"Its headings are: {found}" if found else "Add a row of headings"
        return self.error(
            f"has no column for {', nor for '.join(wanted)}. {remedy}",
            code="column-missing",
            **data,
        )

    def error(self, problem: str, *, code: str, **data: Datum) -> InputError:
        return InputError(
            f"{self.table.source}: {problem}", code=code, file=self.table.source, **data
        )
