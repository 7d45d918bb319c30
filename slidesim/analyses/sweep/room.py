"""Refusing a sweep that the memory or the disk cannot take, before any of it is made."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import xarray as xr

from slidesim.analyses.sweep.axes import sweep_of
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.space import require_space
from slidesim.execution.executors import Execution
from slidesim.scenario.scenario import Scenario

# In bytes. On disk a case stands as a saved chunk, in a scratch file, and compressed in sweep.nc.
_IN_MEMORY, _ON_DISK, _BASELINES = 120, 100, 50
_A_VALUE = 40  # of an axis, or a sample of one key; these are always in memory
_A_LEVEL = 100  # of intensity, while the statistics sort them
_FEWER = "Use fewer values or samples, or split it"


def require_room(scenario: Scenario, lengths: Sequence[int], execution: Execution) -> None:
    """`lengths` are those of the axes that are known so far."""
    sweep = sweep_of(scenario)
    cases = math.prod(lengths) * (sweep.samples or 1)
    values = _A_VALUE * (sum(lengths) + (sweep.samples or 0) * len(sweep.distributions))
    what = f"the sweep is too large: with {cases:,} cases or more, it"
    with _as_too_large(scenario, cases):
        if execution.scratch is None:
            remedy = f"{_FEWER}. `scratch` keeps the results on disk"
            require_space(None, values + cases * _IN_MEMORY, what, remedy)
        else:
            require_space(None, values, what, _FEWER)
            size = cases * (_ON_DISK + _BASELINES * sweep.baselines) - execution.saved_bytes()
            require_space(execution.scratch, size, what, _FEWER)


def require_room_for_levels(scenario: Scenario, known: xr.Dataset, measures: Iterable[str]) -> None:
    """The statistics hold every value of these intensities, unless the records are scaled to it."""
    if any(f"motion_scale_to_{name}" not in known.variables for name in measures):
        count = known["pga"].size
        what = f"the sweep is too large: with {count:,} different intensities, it"
        with _as_too_large(scenario, math.prod(known.sizes.values())):
            require_space(None, count * _A_LEVEL, what, _FEWER)


@contextmanager
def _as_too_large(scenario: Scenario, cases: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise scenario.error(Message("too-large", str(error), cases=cases)) from None
