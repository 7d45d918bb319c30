"""From a column of times to one even step."""

from collections.abc import Callable

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.motion.io.size_limit import check_size

_USUAL_STEPS = (0.01, 0.005, 0.0025, 0.002, 0.001, 0.0005)  # s, for resampled records
_LONGEST_UNEVEN_STEP = 1.0  # s; film was digitised at its turning points, which can be far apart


def tidy_step(step: float, doubt: float) -> float:
    """The round step or whole rate within `doubt` of `step`: 0.004 for 0.00400000024."""
    for candidate in (float(f"{step:.2g}"), 1 / max(round(1 / step), 1), float(f"{step:.6g}")):
        if abs(candidate - step) <= doubt:
            return candidate
    return step


def check_times(times: FloatArray, place: Callable[[int], str], *, digitised: bool = False) -> None:
    """Refuse time that runs backward or has gaps. `place` names the line of a sample."""
    steps = np.diff(times)
    # Digitised film repeats a time where the trace is steep.
    if (back := np.flatnonzero(steps < 0 if digitised else steps <= 0)).size:
        at = int(back[0])
        raise InputError(
            f"{place(at + 1)}: time {'runs backward' if steps[at] else 'stands still'}, from "
            f"{times[at]:.10g} to {times[at + 1]:.10g} s. Put the rows in order, each time once "
            "and with enough decimals",
            code="bad-time-step",
        )
    if not steps.size:
        return
    usual = float(np.median(steps))
    gaps = steps > max(_LONGEST_UNEVEN_STEP, 10 * usual)
    if not digitised:
        long = steps > 1.75 * usual
        regular = np.abs(steps - usual) < 0.3 * usual
        # A stretch at a coarser step is no gap; a few long steps among equal ones are.
        runs_on = np.count_nonzero(long[1:] & long[:-1]) > np.count_nonzero(long) / 2
        if (regular | long).mean() > 0.98 and long.mean() <= 0.2 and not runs_on:
            gaps |= long
    if gaps.any():
        at = int(gaps.argmax())
        raise InputError(
            f"{place(at + 1)}: a gap from {times[at]:.10g} to {times[at + 1]:.10g} s, where the "
            f"step is {usual:.4g} s. Restore the missing rows, or cut the record there",
            code="gap",
        )


def even_step(times: FloatArray) -> float | None:
    """The step of times that are even but for their rounding; otherwise None."""
    step = float(times[-1] - times[0]) / (times.size - 1)
    stray = float(np.abs(times - np.linspace(times[0], times[-1], times.size)).max())
    last = times[-1000:]
    rounding = next(
        (10.0**-d for d in range(1, 8) if np.allclose(last, last.round(d), rtol=0, atol=1e-9)), 0
    )
    if not step > 1e-12 or stray > max(0.02 * step, rounding if rounding < 0.35 * step else 0):
        return None
    return tidy_step(step, 2 * stray / (times.size - 1) + 2e-6 * step)


def resample_uneven(times: FloatArray, values: FloatArray) -> tuple[FloatArray, float, str]:
    """Values at an even step, that step, and a note. Both peaks are kept exactly."""
    steps = np.diff(times)
    fine = 1.001 * float(np.quantile(steps, 0.25))
    step = next((usual for usual in _USUAL_STEPS if usual <= fine), _USUAL_STEPS[-1])
    elapsed = times - times[0]
    check_size(elapsed[-1] / step)
    even = np.interp(np.arange(round(elapsed[-1] / step) + 1) * step, elapsed, values)
    for peak in sorted((values.argmin(), values.argmax()), key=lambda i: abs(values[i])):
        even[round(elapsed[peak] / step)] = values[peak]
    note = (
        f"its steps are uneven ({steps.min():.3g} to {steps.max():.3g} s), so it was resampled "
        f"at {step:g} s, keeping the peak"
    )
    return even, step, note
