"""A cross-section whose base bends, so that the mass must break out through its toe."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.packing import batch_of
from slidesim.core.units import KILO, FloatArray, IntArray, Values
from slidesim.geometry.body import Linkages, Model, Options
from slidesim.geometry.chain import ChainMechanism, links_of, slip_ratios
from slidesim.geometry.linked_slope import LinkedSlope
from slidesim.geometry.section_shape import Chain, Point, Polyline, height_of, water_force
from slidesim.geometry.section_sketch import section_sketch
from slidesim.geometry.sketch import Sketch
from slidesim.geometry.statics import at_yield
from slidesim.joints.base import Joint

Points = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]], Field(min_length=2)
]

POLYLINES = ("ground", "base", "water_table")

_TRIALS, _NARROWINGS = 40, 14  # of the toe's search: evenly along the line, and then by halves


def _polyline(points: Points) -> Polyline:
    line = np.array(points, dtype=float) @ np.array([1, 1j])
    return np.asarray(line)


class Section(LinkedSlope):
    """A chain of blocks on a base of straight segments, for a metre of width."""

    description: ClassVar[str] = (
        "The mass is the chain of blocks of Sarma (1979), with Newton's law in place of "
        "equilibrium. Each segment of the base carries one block and keeps its own wear. The "
        "blocks slide downslope together, and the slip that is reported is that of the toe."
    )
    references: ClassVar[Mapping[str, str]] = {
        "Sarma (1979)": "Stability analysis of embankments and slopes. Journal of the "
        "Geotechnical Engineering Division, ASCE 105(12), 1511–1524."
    }

    geometry: Literal["section"] = "section"
    ground: Points = Field(
        description="The ground surface, as points [[x, y], ...] in m. Start at the toe, with "
        'x into the slope and y up. Or name a file: "ground.csv", '
        '"site.xlsx/SHEET" or "section.dxf/LAYER".'
    )
    base: Points = Field(
        description="The sliding surface, as points or a file. Each segment carries one block."
    )
    water_table: Points | None = Field(
        default=None,
        description="The water table, as points or a file. It is level beyond its two ends.",
    )
    file_units: Literal["m", "cm", "mm", "km", "ft", "in"] | None = Field(
        default=None,
        description="Unit of length in the files of ground, base and water_table. Default: "
        "the unit that each file states.",
    )
    interface_friction_deg: float | None = Field(
        default=None, ge=0, lt=90, description="Friction between blocks. Needed if the base bends."
    )
    interface_cohesion_kpa: float = Field(default=0.0, ge=0, description="Cohesion between blocks.")
    interface_lean_deg: float | list[float] = Field(
        default=0.0,
        description="Angle of the sides between blocks, from the vertical. It is positive if "
        "the top leans into the slope. Give one value, or a list with one for "
        "each bend.",
    )
    anchor_force_kn_per_m: float = Field(
        default=0.0, ge=0, description="Tension in the anchors, per metre along the face."
    )
    anchor_angle_deg: float = Field(
        default=0.0, ge=-90, le=90, description="Plunge of the anchors below the horizontal."
    )
    anchor_block: int = Field(
        default=1,
        ge=1,
        description="Number of the block that has the anchors. Block 1 is at the toe.",
    )
    search_toe: bool = Field(
        default=False,
        description="Move the first bend of the base along the line of the second segment, to "
        "where the yield acceleration is lowest.",
    )

    def chain(self, bend_x: Values | None = None) -> Chain:
        """The blocks, with the first bend moved along the second segment to this x."""
        base: list[Point] = list(_polyline(self.base))
        if bend_x is not None:
            along = base[2] - base[1]
            base[1] = base[1] + along * (bend_x - base[1].real) / along.real
        lean = self.interface_lean_deg
        leans = lean if isinstance(lean, list) else [lean] * (len(base) - 2)
        ground = _polyline(self.ground)
        ground = ground[np.append(True, np.diff(ground) != 0)]
        return Chain.of(ground, base, [np.radians(one) for one in leans])

    def water(self) -> Polyline | None:
        return None if self.water_table is None else _polyline(self.water_table)

    def surface_names(self) -> list[str]:
        count = len(self.base) - 1 if isinstance(self.base, list) else 0
        return [f"base {number}" for number in range(1, count + 1)]

    def resting_stresses(self, chain: Chain | None = None) -> list[Values]:
        """(W cos α − U) / length."""
        chain, stresses = chain or self.chain(), list[Values]()
        for n, (dip, area) in enumerate(zip(chain.dips(), chain.areas(), strict=True)):
            start, end = chain.base[n : n + 2]
            weight = self.unit_weight_kn_m3 * KILO * area
            pressing = weight * np.cos(dip) - water_force(self.water(), start, end)
            stresses.append(pressing / np.abs(end - start))
        return stresses

    def _sliding(
        self, chain: Chain, joints: Sequence[Joint], options: Options
    ) -> tuple[Linkages, IntArray, FloatArray, IntArray]:
        """The blocks below the lowest tension at yield, their number, ky, and any locked bend."""
        anchors = [
            self.anchor_force_kn_per_m * KILO * (n == self.anchor_block)
            for n in range(1, len(chain.base))
        ]
        unit_weight, cohesion = self.unit_weight_kn_m3 * KILO, self.interface_cohesion_kpa * KILO
        plunge = np.radians(self.anchor_angle_deg)
        links = links_of(chain, unit_weight, self.water(), cohesion, anchors, plunge)
        each = zip(joints, self.resting_stresses(chain), links, slip_ratios(chain), strict=True)
        surfaces = [self.surface(j, options, s, link.length, ratio) for j, s, link, ratio in each]
        angle = self.interface_friction_deg
        friction = 0.0 if angle is None else np.tan(np.radians(angle))
        tension, count = -1e-9 * unit_weight * sum(chain.areas()), np.array([len(links)])
        while True:
            mechanism = batch_of(ChainMechanism, count.astype(float), friction, tension)
            body = Linkages(mechanism, links, surfaces, determinate=False)
            level, joint = at_yield(body)
            parted = (joint > 0) & np.isfinite(level)
            if not parted.any():
                break
            count = np.where(parted, joint, count)
        surfaces = [
            one._replace(area=np.where(n < count, one.area, 0.0)) for n, one in enumerate(surfaces)
        ]
        return body._replace(surfaces=surfaces), count, level, joint

    def _weakest_bend(self, joints: Sequence[Joint], options: Options) -> FloatArray:
        """The x of the first bend at which ky is least."""

        def level_at(x: Values) -> FloatArray:
            faulty = np.any(
                np.broadcast_arrays(*(bad for bad, _ in self.chain(x).faults())), axis=0
            )
            chain = self.chain(np.where(faulty, given, x))
            return np.where(faulty, np.inf, self._sliding(chain, joints, options)[2])

        (toe, _), (given, _), (second, _) = self.base[:3]
        step = (second - toe) / _TRIALS
        best, least = np.array([given]), level_at(given)
        trials: list[Values] = [toe + step * n for n in range(1, _TRIALS)]
        for _ in range(_NARROWINGS):
            for x in trials:
                level = level_at(x)
                best, least = np.where(level < least, x, best), np.minimum(level, least)
            step /= 2
            trials = [best - step, best + step]
        return best

    def check_on(self, joints: Sequence[Joint], options: Options) -> None:
        if np.any(self._sliding(self.chain(), joints, options)[2] == math.inf):
            self.model(joints, options)  # the search for a toe may still free it

    def model(self, joints: Sequence[Joint], options: Options) -> Model:
        chain = self.chain(self._weakest_bend(joints, options) if self.search_toe else None)
        body, count, level, locked = self._sliding(chain, joints, options)
        if np.any(stuck := level == math.inf):
            dips = np.broadcast_arrays(level, *chain.dips())[1:]
            turns = np.degrees(np.abs(np.diff(dips, axis=0)))[:, stuck][:, 0]
            bend = int(locked[stuck][0]) or (int(np.argmax(turns)) + 1 if turns.size else 0)
            where = (
                f"at bend {bend}, which turns by {turns[bend - 1]:.3g}°" if bend else "on its base"
            )
            raise InputError(
                f"[slope] the chain locks {where}: with this friction no shaking can move it. "
                "Soften that bend in base, lean its interface with interface_lean_deg, or lower "
                "interface_friction_deg",
                code="chain-locks",
                bend=bend,
            )
        used = [n < count for n in range(len(joints))]
        area = sum(one * slides for one, slides in zip(chain.areas(), used, strict=True))
        cautions = [
            Caution(
                "blocks-stay-behind",
                "The interface at bend {} is in tension at yield. It is taken as an open crack, "
                "and the blocks above it stay behind.",
                count < len(joints),
                count.astype(float),
            ),
            Caution(
                "idle-key",
                "anchor_force_kn_per_m has no effect: the anchored block stays behind.",
                (count < self.anchor_block) & (self.anchor_force_kn_per_m > 0),
                key="anchor_force_kn_per_m",
            ),
            *self.surface_cautions(joints, self.resting_stresses(chain), used),
        ]
        facts: dict[str, Values] = {"section_area": area, "sliding_blocks": count.astype(float)}
        if self.search_toe:
            facts |= {"toe_bend_x": chain.base[1].real, "toe_bend_y": chain.base[1].imag}
            toe, found, second = (point.real for point in chain.base[:3])
            text = (
                "search_toe moved the first bend to the end of the second segment, so that "
                "segment takes almost no part. Check the strength of the toe's joint."
            )
            cautions.append(Caution("toe-at-limit", text, second - found < 1e-3 * (second - toe)))
        thickness = area / sum(one.area for one in body.surfaces)
        return Model(body, thickness, cautions, facts, self.surface_labels())

    def conflicts(self) -> Iterator[str]:
        yield from super().conflicts()
        problems = list(self._bad_keys())
        lean = self.interface_lean_deg
        known = isinstance(self.base, list) and isinstance(self.ground, list)
        if known and not problems and not np.any(np.isnan(lean)):
            faults = (text for bad, text in self.chain().faults() if np.any(bad))
            problems = [text] if (text := next(faults, "")) else []
        yield from (Message("bad-section", text) for text in problems)

    def _bad_keys(self) -> Iterator[str]:
        for key in POLYLINES:
            if isinstance(points := getattr(self, key), list):
                steps = np.diff(_polyline(points).real)
                # Only the ground may have a vertical step.
                backward = np.flatnonzero(
                    steps < 0 if key == "ground" and steps.any() else steps <= 0
                )
                if backward.size:
                    yield (
                        f"{key} runs backward or straight up at point {backward[0] + 2}; list the "
                        "points from the toe, with x growing into the slope"
                    )
        if not isinstance(self.base, list):
            return
        bends, lean = len(self.base) - 2, self.interface_lean_deg
        if isinstance(lean, list) and len(lean) != bends:
            yield f"interface_lean_deg has {len(lean)} angles; give one, or {bends}, one a bend"
        if bends and self.interface_friction_deg is None:
            yield "interface_friction_deg is missing; add the friction between the blocks"
        if self.anchor_block > bends + 1:
            yield f"anchor_block is {self.anchor_block}, but there are {bends + 1} blocks; lower it"
        if self.search_toe is True and not bends:
            yield "search_toe needs a bend to move; add a point to base"

    def cautions(self, options: Options) -> Iterator[Caution]:
        yield from super().cautions(options)
        for key in ("anchor_angle_deg", "anchor_block"):
            unanchored = self.anchor_force_kn_per_m == 0
            yield from self.idle(key, "without anchor_force_kn_per_m", unanchored)
        for key in ("friction_deg", "cohesion_kpa", "lean_deg") if len(self.base) == 2 else ():
            yield from self.idle(f"interface_{key}", "on a base of one segment")
        if (water := self.water()) is not None:
            ground, (toe, *_, end) = _polyline(self.ground), _polyline(self.base)
            x = np.concatenate([ground.real, water.real]).clip(toe.real, end.real)
            above = float(np.max(np.interp(x, water.real, water.imag) - height_of(ground, x)))
            yield Caution(
                "water-above-ground",
                "water_table is up to {} m above the ground. It presses on the joints, but the "
                "weight of standing water is left out.",
                above > 1e-3 * abs(end - toe),
                above,
            )

    def sketch(self, facts: Mapping[str, float]) -> Sketch:
        chain = self.chain(facts.get("toe_bend_x"))
        count = int(facts.get("sliding_blocks", len(self.base) - 1))
        anchor = self.anchor_block - 1, self.anchor_force_kn_per_m, self.anchor_angle_deg
        return section_sketch(chain, self.water(), count, self.surface_labels(), *anchor)
