"""From a `[motion]` table to ground motion for the kernels, and each case's share of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import cast

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.packing import batch_of
from slidesim.core.units import CM, FloatArray, Values
from slidesim.motion import (
    Record,
    align,
    arias_m_s,
    ground_velocity,
    pick_channel,
    read_records,
    sanity_warnings,
)
from slidesim.scenario.motion_table import Motion
from slidesim.scenario.scenario import Scenario
from slidesim.solvers.ground import Aim, Components

_AZIMUTHS = {"north": 0.0, "east": 90.0}
# Each scaling key, with its measure and the power of the scale factor that the measure grows by.
_TARGETS = {
    "scale_to_pga_g": ("pga_g", 1),
    "scale_to_pgv_cm_s": ("pgv_cm_s", 1),
    "scale_to_arias_m_s": ("arias_m_s", 2),
}


@dataclass(frozen=True)
class Shaking:
    """One horizontal with no orientation, or north and east; and perhaps a vertical."""

    name: str
    horizontals: tuple[Record, ...]
    vertical: Record | None = None
    warnings: tuple[str, ...] = ()

    @property
    def oriented(self) -> bool:
        return len(self.horizontals) == 2

    @cached_property
    def components(self) -> Components:
        horizontals = [record.acceleration_g for record in self.horizontals]
        vertical = self.vertical.acceleration_g if self.vertical else None
        return Components(self.horizontals[0].dt_s, horizontals, vertical)

    def along(self, dip_direction_deg: Values | None) -> FloatArray:
        """The unscaled horizontal along one dip direction, in g."""
        # Not by `np.dot`: its threads go on spinning, and take the cores from a sweep's kernels.
        weights: Sequence[Values] = _unit_vector(dip_direction_deg) if self.oriented else (1.0,)
        pairs = zip(weights, self.horizontals, strict=True)
        return np.asarray(sum(weight * record.acceleration_g for weight, record in pairs))

    def aim(self, motion: Motion, dip_direction_deg: Values | None) -> Aim:
        """In the table's polarity, or the normal one if it has both."""
        scale = self.scale(motion, dip_direction_deg)
        if self.oriented:
            north, east = _unit_vector(dip_direction_deg)
            return batch_of(Aim, -scale * north, -scale * east, scale)
        return batch_of(Aim, -scale if motion.polarity == "inverse" else scale, 0.0, scale)

    def scale(self, motion: Motion, dip_direction_deg: Values | None) -> Values:
        """One factor serves all components, and comes from the horizontal along the dip."""
        for key, target in motion.given(*_TARGETS).items():
            recorded = self.intensity(_TARGETS[key][0], dip_direction_deg)
            return scale_to(key, target, recorded, self.name)
        return 1.0 if motion.scale is None else motion.scale

    def intensity(self, measure: str, dip_direction_deg: Values | None) -> Values:
        """`pga_g`, `pgv_cm_s` or `arias_m_s` of the unscaled horizontal along the dip."""
        if measure == "pga_g" and not self.oriented:
            return np.float64(self.horizontals[0].pga_g)
        north, east = _unit_vector(dip_direction_deg) if self.oriented else (1.0, 0.0)
        if measure == "arias_m_s":
            of_north, of_east, shared = self._arias_form
            return north**2 * of_north + east**2 * of_east + north * east * shared
        peak = 0.0
        for x, y in self._acceleration_outline if measure == "pga_g" else self._velocity_outline:
            peak = np.maximum(peak, np.abs(x * north + y * east))
        return peak

    @cached_property
    def _acceleration_outline(self) -> FloatArray:
        return self._outline(lambda record: record.acceleration_g)

    @cached_property
    def _velocity_outline(self) -> FloatArray:
        return self._outline(lambda record: ground_velocity(record) / CM)

    def _outline(self, series: Callable[[Record], FloatArray]) -> FloatArray:
        """The few (north, east) samples that can be the peak in some direction."""
        if not self.oriented:
            return np.array([[np.abs(series(self.horizontals[0])).max(), 0.0]])
        points = np.column_stack([series(record) for record in self.horizontals])
        # The peaks in a fan of directions make a polygon, and no point inside it is ever a peak.
        fan = np.column_stack(_unit_vector(np.arange(0.0, 360, 5)))
        reaches = [points @ way for way in fan]
        peaks = [np.abs(reach).argmax() for reach in reaches]
        corners = np.array([points[i] * np.sign(r[i]) for i, r in zip(peaks, reaches, strict=True)])
        outside = np.zeros(len(points), dtype=bool)
        for corner, (dx, dy) in zip(corners, np.roll(corners, -1, axis=0) - corners, strict=True):
            outside |= np.abs(points @ (dy, -dx)) > corner @ (dy, -dx)
        return np.unique(np.vstack([corners, points[outside]]), axis=0)

    @cached_property
    def _arias_form(self) -> tuple[float, float, float]:
        """Arias intensity is a quadratic form in the direction."""
        if not self.oriented:
            return arias_m_s(self.horizontals[0]), 0.0, 0.0
        north, east = self.horizontals
        both = Record(north.acceleration_g + east.acceleration_g, north.dt_s)
        return (
            arias_m_s(north),
            arias_m_s(east),
            arias_m_s(both) - arias_m_s(north) - arias_m_s(east),
        )


def scale_to(key: str, target: Values, recorded: Values, name: str) -> Values:
    """The factor that takes a record's measure to the target of a scaling key."""
    power = _TARGETS[key][1]
    if (still := recorded <= 1e-12**power) is not False and np.count_nonzero(still):
        text = f"{name} is zero along the dip, so {key} cannot scale it"
        raise InputError(text, code="still-record", key=key)
    return cast(Values, (target / recorded) ** (1 / power))


def _unit_vector(azimuth_deg: Values | None) -> tuple[FloatArray, FloatArray]:
    azimuth = np.radians(math.nan if azimuth_deg is None else azimuth_deg)
    return np.cos(azimuth), np.sin(azimuth)


def load_shakings(scenario: Scenario) -> list[Shaking]:
    """Read, check and process every record of a scenario. All failures are listed at once."""
    shakings, problems = [], list[str]()
    for place, motion in scenario.tables():
        if isinstance(motion, Motion):
            try:
                shakings.append(_load(scenario, motion))
            except InputError as error:
                problems += error.within(f"[{place}]").problems
    if problems:
        raise scenario.error(*problems)
    return shakings


def _load(scenario: Scenario, motion: Motion) -> Shaking:
    def read(name: str) -> list[Record]:
        inventory = scenario.path(motion.inventory) if motion.inventory else None
        return read_records(
            scenario.path(name), units=motion.units, dt_s=motion.dt_s, inventory=inventory
        )

    warnings: list[str] = []
    verticals: list[Record] = []
    if motion.north is not None and motion.east is not None:
        name = f"{PurePath(motion.north).name} and {PurePath(motion.east).name}"
        pair = [_component(read(getattr(motion, role)), role) for role in _AZIMUTHS]
        horizontals = _as_named(pair, warnings)
    else:
        channels = [motion.record] if motion.record else read(str(motion.file))
        name = PurePath(motion.file or channels[0].source or "record").name
        if motion.channel is not None or len(channels) == 1:
            horizontals = [pick_channel(channels, motion.channel)]
            name += f", channel {horizontals[0].channel}" if len(channels) > 1 else ""
        else:
            horizontals = _horizontal_pair(channels, scenario)
            verticals = [record for record in channels if record.vertical]
    if len(horizontals) == 2 and motion.polarity != "both":
        text = "oriented components have one polarity, their own; remove polarity"
        raise InputError(text, code="conflict", key="polarity")

    if motion.vertical is not None and motion.use_vertical:
        verticals = read(motion.vertical)
    deaf = scenario.slope and not scenario.slope.feels_vertical(scenario.analysis.options)
    if verticals and motion.use_vertical and deaf:
        verticals = []
        text = (
            f"The vertical of {name} is not used: it acts only on a joint under horizontal shaking."
        )
        warnings.append(Message("vertical-not-used", text, record=name))
    vertical = [_component(verticals, "vertical")] if verticals and motion.use_vertical else []
    if vertical and vertical[0].azimuth_deg is not None:
        text = f"{vertical[0].label} is a horizontal channel, but is used as the vertical."
        warnings.append(Message("horizontal-as-vertical", text, record=vertical[0].label))

    records = [motion.apply(record) for record in align(horizontals + vertical)]
    horizontals, vertical = records[: len(horizontals)], records[len(horizontals) :]
    for record in records:
        warnings += sanity_warnings(record, as_horizontal=record in horizontals)
    if len(horizontals) == 2:
        horizontals = _north_and_east(*horizontals)
    if motion.record and not (motion.vertical is not None and motion.use_vertical):
        for key in motion.given("units", "dt_s", "inventory"):
            text = f"motion.{key} has no effect on a Record, which is already read. Remove it."
            warnings.append(Message("idle-key", text, key=f"motion.{key}"))
    return Shaking(name, tuple(horizontals), vertical[0] if vertical else None, tuple(warnings))


def _listing(channels: list[Record]) -> str:
    def direction(record: Record) -> str:
        known = record.azimuth_deg is not None
        return "up" if record.vertical else f"{record.azimuth_deg:g}°" if known else "no azimuth"

    return ", ".join(f"{n}: {r.channel} ({direction(r)})" for n, r in enumerate(channels, start=1))


def _component(channels: list[Record], role: str) -> Record:
    """The only channel of a file, or the one that points north, east or up."""
    found = [
        record
        for record in channels
        if (record.vertical if role == "vertical" else record.azimuth_deg == _AZIMUTHS[role])
    ]
    if len(channels) > 1 and len(found) != 1:
        raise InputError(
            f"{channels[0].source} has no single {role} channel. Give it as file, with channel or "
            f"slope.dip_direction_deg. Its channels are {_listing(channels)}",
            code="channel-needed",
        )
    return (found or channels)[0]


def _as_named(pair: list[Record], warnings: list[str]) -> list[Record]:
    """Files given as north and east keep their own azimuths if those make a right angle."""
    first, second = (record.azimuth_deg for record in pair)
    square = first is not None and second is not None and abs((first - second) % 180 - 90) <= 5
    for record, (role, azimuth) in zip(pair, _AZIMUTHS.items(), strict=True):
        if record.azimuth_deg not in (None, azimuth):
            verdict = "that azimuth is used" if square else f"it is taken as {role} all the same"
            found = f"{record.label} is given as {role} but points to {record.azimuth_deg:g}°"
            warnings.append(
                Message("direction-in-doubt", f"{found}; {verdict}.", record=record.label)
            )
    if any(record.vertical for record in pair):
        raise InputError(
            f"north and east must be horizontal, but are {_listing(pair)}", code="not-a-pair"
        )
    if square:
        return pair
    return [replace(r, azimuth_deg=a) for r, a in zip(pair, _AZIMUTHS.values(), strict=True)]


def _horizontal_pair(channels: list[Record], scenario: Scenario) -> list[Record]:
    pair = [record for record in channels if not record.vertical]
    remedy = ""
    if len(pair) != 2 or any(record.azimuth_deg is None for record in pair):
        remedy = "not two horizontals of known azimuth. Pick one with `channel`"
    elif scenario.map is None and scenario.slope and scenario.slope.dip_direction_deg is None:
        remedy = "none is chosen. Pick one with `channel`, or use all with slope.dip_direction_deg"
    if remedy:
        raise InputError(
            f"{channels[0].source} has {len(channels)} channels, and {remedy}. "
            f"They are {_listing(channels)}",
            code="channel-needed",
            argument="motion.channel",
        )
    return pair


def _north_and_east(first: Record, second: Record) -> list[Record]:
    """Each horizontal is the ground's motion projected on its azimuth; undo both projections."""
    axes = np.array([_unit_vector(record.azimuth_deg) for record in (first, second)])
    if abs(np.linalg.det(axes)) < math.sin(math.radians(30)):
        raise InputError(
            f"the horizontals of {first.source} are nearly parallel "
            f"({_listing([first, second])}). Pick one with channel",
            code="not-a-pair",
        )
    series = np.linalg.inv(axes) @ np.array([first.acceleration_g, second.acceleration_g])
    return [Record(values, first.dt_s) for values in series]


def polarities(scenario: Scenario, shakings: list[Shaking]) -> list[str]:
    """The runs that a scenario needs. Records of a sequence change polarity together."""
    asked = [m.polarity for m, s in zip(scenario.motions, shakings, strict=True) if not s.oriented]
    return ["normal", "inverse"] if "both" in asked else [asked[0] if asked else "oriented"]
