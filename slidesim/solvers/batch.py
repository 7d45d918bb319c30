"""The one call that solves a case or a million. Every analysis comes through here."""

from collections.abc import Sequence

from slidesim.core.errors import InputError
from slidesim.geometry.body import Baseline, Blocks
from slidesim.solvers.case import Case
from slidesim.solvers.flexible.masses import Method, slide_flexible
from slidesim.solvers.ground import Aim, start_times
from slidesim.solvers.groups import shared_out
from slidesim.solvers.integrators import shake_blocks
from slidesim.solvers.rigid.blocks import slide
from slidesim.solvers.slammer import SlammerRigid
from slidesim.solvers.state import Solution


def solve(
    case: Case,
    polarity: str,
    *,
    baseline: Baseline | None = None,
    threads: bool = True,
    keep_history: bool = False,
) -> Solution:
    """Solve a batch, or one of its baselines, in one polarity. A history is for one case only."""
    body = case.model.body.held(baseline) if baseline else case.model.body
    if not isinstance(body, Blocks):
        return slide(body, case.motions(polarity), threads=threads, keep_history=keep_history)
    if case.flexibility:
        mass, coupled, equivalent_linear = case.flexibility
        method = Method(coupled, case.exact, equivalent_linear)
        records = [(one.record, one.aimed(polarity)) for one in case.excitations]
        try:
            return slide_flexible(
                body, mass, method, records, threads=threads, keep_history=keep_history
            )
        except InputError as error:
            raise error.within(case.name) from None
    motions = case.motions(polarity)
    if case.exact:
        return slide(body, motions, threads=threads, keep_history=keep_history)

    def slide_as_slammer(blocks: Blocks, aims: Sequence[Aim]) -> Solution:
        spells = [
            (SlammerRigid(ground), aim, start, len(ground.samples) * keep_history)
            for (ground, _), aim, start in zip(motions, aims, start_times(motions), strict=True)
        ]
        return shake_blocks(blocks, spells)

    return shared_out(slide_as_slammer, body, [aim for _, aim in motions], threads)
