"""From the numbers that a raster stores to the unit that its key takes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.gis.ascii_grid import Values
from slidesim.gis.fills import Survey
from slidesim.gis.layer_options import LayerOptions
from slidesim.gis.rasters import Raster, without
from slidesim.gis.statements import Statement
from slidesim.gis.units import ANGLE, LENGTH, parse_unit, states_a_unit

# A scale this near a unit's factor stands for it, as 0.1 does for 1/9.81.
_NEAR = 0.025
_SHAKING = ("pga_g", "sa_g", "pgv_cm_s", "arias_m_s")
# Where the greatest value of a raster with no unit suggests another unit.
_STRENGTH = [(1000, 1e6, "kPa"), (1e6, math.inf, "Pa")]
_LIKELIER: dict[str, list[tuple[float, float, str]]] = {
    "cohesion_kpa": [(0, 0.5, "MPa"), (2000, math.inf, "Pa")],
    "jcs_mpa": _STRENGTH,
    "rock_strength_mpa": _STRENGTH,
    "unit_weight_kn_m3": [(0, 3.5, "t/m3"), (60, 250, "pcf")],
    "thickness_m": [(150, math.inf, "cm")],
    "pgv_cm_s": [(1000, math.inf, "mm/s")],
    "sa_g": [(15, math.inf, "%g")],
    "ky_g": [(5, math.inf, "m/s2")],
}


class Wanted(NamedTuple):
    """A key, the units that it can take, and a unit that the scenario gives in a key of its own."""

    key: str
    units: tuple[str, ...]
    told: Statement | None = None


class Conversion:
    """`unit` is the one of the wanted units that results. Each doubt follows the file's name."""

    def __init__(self, raster: Raster, wanted: Wanted, options: LayerOptions) -> None:
        self._raster, self._key, self._options = raster, wanted.key.rpartition(".")[2], options
        self._table = f"[map.layer.{self._key}]"
        self._is_azimuth = self._key.endswith(("aspect_deg", "direction_deg"))
        self.doubts = list(raster.doubts)
        targets = {text: unit for text in wanted.units if (unit := parse_unit(text))}
        self.unit, self._target = next(iter(targets.items()))
        self.source = self._statement(wanted.told)
        self._base, self._factor = None, 1.0
        if self.source is not None:
            unit = parse_unit(self.source.unit)
            fitting = [text for text in targets if unit and targets[text].kind == unit.kind]
            if unit is None or not fitting:
                raise InputError(
                    f"its unit is {self.source.unit[:40]!r} according to {self.source.place}, "
                    f"which cannot be converted to {self._named}. Check that it is the right "
                    f'file, or give its true unit in {self._table}, such as units = "{self.unit}"',
                    code="wrong-unit",
                )
            self.unit, self._target = fitting[0], targets[fitting[0]]
            self._base, self._factor = unit.log_base, unit.size / self._target.size
        self._factor /= self._repeated()

    def warn(self, code: str, text: str) -> None:
        self.doubts.append(Message(code, text))

    @property
    def _named(self) -> str:
        return "a pure number" if self.unit == "1" else self.unit

    @property
    def step(self) -> float:
        """What one stored unit is worth."""
        return abs(self._raster.scale * self._factor)

    def _statement(self, told: Statement | None) -> Statement | None:
        """The statement of the unit that counts: the scenario's, or else the file's first."""
        own = [
            statement
            for statement in sorted(self._raster.statements, key=lambda s: s.of_heights)
            if states_a_unit(statement.unit)
            and (self._target.kind == LENGTH or not statement.of_heights)
        ]
        if self._options.units is not None:
            given = Statement(f"units in {self._table}", self._options.units)
            said = [given, *filter(None, [told])]  # it is meant to replace the file's
        else:
            said = [*filter(None, [told]), *own]
        known = [(s, unit) for s in said if (unit := parse_unit(s.unit))]
        if self._options.units is not None and parse_unit(self._options.units) is None:
            return said[0]
        if said and (not known or known[0][0] is not said[0]):
            self.warn(
                "unit-unknown",
                f"has the unit {said[0].unit[:40]!r} in {said[0].place}, which is not known, "
                f"so it is taken as {known[0][0].unit if known else self._named}. Give units "
                f"in {self._table}.",
            )
        for other, unit in known[1:]:
            if not unit.is_like(known[0][1]):
                self.warn(
                    "unit-conflict",
                    f"is in {other.unit} according to {other.place}, but is taken in "
                    f"{known[0][0].unit} according to {known[0][0].place}. Check which is "
                    "right.",
                )
                break
        return known[0][0] if known else None

    def _repeated(self) -> float:
        """The part of the file's own conversion that the user's scale makes a second time."""
        scale = self._options.scale
        if scale == 1 or self._options.units is not None or self._base:
            return 1.0
        packing, factor = self._raster.scale / scale, self._factor
        for part in (factor, packing * factor, packing):
            if abs(part - 1) > _NEAR and math.isclose(scale, part, rel_tol=_NEAR):
                if part != factor:
                    self.warn(
                        "scale-given-twice",
                        f"states a scale of {packing:g} itself, so that is applied only once. "
                        f"Remove scale from {self._table}.",
                    )
                return part
        if self.source is not None and not math.isclose(factor, 1):
            self.warn(
                "scale-given-twice",
                f"is converted from {self.source.unit} to {self._named}, and multiplied by its "
                f'scale of {scale:g} as well. Give units = "{self.source.unit}" in '
                f'{self._table} if both are meant, or units = "{self.unit}" if the scale '
                "alone is.",
            )
        return 1.0

    def __call__(self, stored: Values) -> Values:
        values = self._raster.unpacked(stored)
        if self._base is not None or self._factor != 1:
            with np.errstate(over="ignore"):
                exact = values.astype(float)
                exact = (exact if self._base is None else self._base**exact) * self._factor
                # In single precision, π/2 would come out just above 90°.
                exact = exact.round(4) if self._target.kind == ANGLE else exact
                values = exact.astype(stored.dtype)
        if self._key == "aspect_deg" and values is not stored and not self._raster.offset:
            values = np.where(stored == -1, stored, values)  # flat ground, in any unit
        return values

    def applied_to(self, raster: Raster, fills: tuple[float, ...] = ()) -> Raster:
        def converted(rows: slice, columns: slice) -> Values:
            stored = raster.stored(rows, columns)
            return self(without(stored, fills) if fills else stored)

        return Raster(raster.grid, converted)

    def fills(self, survey: Survey) -> tuple[float, ...]:
        """The stored numbers that are surely no data. Those that may be are added to the doubts."""
        sure = []
        for value in survey.apart():
            # A round million may be a rock's strength in Pa, and 255 an azimuth.
            possible = value in (1e6, 1e7) or (value == 255 and self._is_azimuth)
            if (value < 0 or value >= 999 or value == 255) and not possible:
                sure.append(value)
                self.note_fill(value, sure=True)
            elif value or self._key in _SHAKING or self._key.endswith("friction_deg"):
                self.note_fill(value, sure=False)
        return tuple(sure)

    def note_fill(self, value: float, *, sure: bool) -> None:
        remedy = f"give nodata = {value:.10g} in {self._table}."
        outcome = f"They are taken as no data. To declare that, {remedy}"
        if not sure:
            outcome = f"They are used as they are. If they only fill gaps, {remedy}"
        self.warn(
            "fill-value", f"has cells of {value:g}, far from the values around them. {outcome}"
        )

    def judge(self, survey: Survey) -> None:
        """Doubt a unit that nothing states, where the values suggest another."""
        if self.source is None and (ends := survey.extremes()):
            low, high = sorted(map(float, self(np.array(ends))))
            for unit, meaning in self._likelier(low, high):
                self.warn(
                    "unlikely-unit",
                    f"states no unit and is taken in {self.unit}, but its values run from "
                    f'{low:.3g} to {high:.3g}. If they are {meaning}, give units = "{unit}" in '
                    f'{self._table}, and otherwise units = "{self.unit}".',
                )

    def _likelier(self, low: float, high: float) -> Iterator[tuple[str, str]]:
        greatest = max(-low, high)
        if self._key.endswith("_deg"):
            turn = math.tau if self._is_azimuth else math.pi / 2
            if greatest < turn + 0.01 and (low % 1 or high % 1):
                yield "radians", "radians"
        for least, most, unit in _LIKELIER.get(self._key, ()):
            if least < high <= most:
                yield unit, f"in {unit}"
        if self._key == "pgv_cm_s" and low >= 0 and 0 < high < 6.5:
            logarithms = "ln(cm/s)", "natural logarithms, as in ShakeMap 4's rasters"
            yield logarithms if high > 2 else ("m/s", "in m/s")
