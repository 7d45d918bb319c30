"""The block that slides along the dip of one plane."""

from collections.abc import Sequence
from typing import NamedTuple

from slidesim.core.jit import compiled_methods
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.loads import Loads
from slidesim.joints.patch import Patch
from slidesim.joints.state import Law
from slidesim.solvers.ground import Aim, Ground
from slidesim.solvers.rigid.episode import slide_episode
from slidesim.solvers.rigid.steady import Rest, slide_steadily, steady_surplus
from slidesim.solvers.rigid.stuck import first_start, lift_off_time
from slidesim.solvers.rigid.whole_record import Place, Start, after_episode
from slidesim.solvers.state import Ending, remember


@compiled_methods
class Block(NamedTuple):
    """A `Slider`."""

    law: Law
    loads: Loads
    rules: Rules
    patches: Sequence[Patch]  # the one that its law uses, if any

    def runout_length(self) -> float:
        return self.rules.runout

    def opening(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place
    ) -> tuple[Place, int, float]:
        rest, wear = Rest(0, place.position, 0.0), place.wear
        surplus, holds = steady_surplus(self.law, wear, self.loads, self.rules, ground, aim)
        if holds and place.position >= 0:
            rest = slide_steadily(surplus, ground, history, wear, rest)
        lifted = place.lift_off_time + lift_off_time(self.loads, ground, aim)
        return Place(rest.position, 0.0, wear, lifted, 0.0), rest.sample, rest.longest_episode

    def next_start(self, ground: Ground, aim: Aim, place: Place, index: int, share: float) -> Start:
        law, loads, rules, _ = self
        sample, share, direction = first_start(
            law, place.wear, place.position, rules.two_way > 0, loads, ground, aim, index, share
        )
        return Start(sample, share, direction)

    def spell(
        self, ground: Ground, aim: Aim, history: FloatArray, place: Place, start: Start
    ) -> tuple[Ending, Place, float]:
        (law, loads, rules, patches), (index, share, way) = self, start
        ending, position, wear = slide_episode(
            law,
            patches[0],
            loads,
            rules,
            ground,
            aim,
            history,
            index,
            share,
            way,
            place.position,
            place.wear,
        )
        slip = abs(position - place.position)
        if not ending.runs_away:
            wear = after_episode(wear, slip, rules.wears, rules.full_cycle_slip)
        return ending, Place(position, 0.0, wear, place.lift_off_time, 0.0), slip

    def note_rest(self, history: FloatArray, index: int, place: Place) -> None:
        remember(history, index, place.position, 0.0, place.wear)
