"""Signs that a record is not what its user takes it for."""

from collections.abc import Iterator

import numpy as np

from slidesim.core.messages import Message, coded
from slidesim.motion.measures import running_integral
from slidesim.motion.record import Record

HIGHEST_G = 2.0  # only a handful of horizontal recordings exceed it
_HIGHEST_VERTICAL_G = 4.0
_LOWEST_G = 0.002  # a record of 2 g, read as cm/s²
_COARSEST_STEP = 0.025  # s
_HARMLESS_DRIFT = 0.005  # of the PGA
# In the others the network wrote the unit, and a small peak is only a small earthquake.
_UNIT_IN_DOUBT = ("", "text", "DEEPSOIL", "SAC", "miniSEED", "ASDF", "ObsPy", "PEER AT2")


def sanity_warnings(record: Record, *, as_horizontal: bool = False) -> list[Message]:
    """The reader's notes and any doubts about the record, each led by its file and channel.

    Parameters
    ----------
    record
        The record to check for an unlikely unit, a drifting baseline and a coarse time step.
    as_horizontal
        Also warn if the channel is vertical.

    Returns
    -------
    list of str
        The warnings. Each also has a `code` and `data`.

    Examples
    --------
    >>> record = slidesim.Record([0, 0, 0], 0.01)
    >>> [warning.code for warning in slidesim.sanity_warnings(record)]
    ['still-record']
    """
    doubts = [*map(coded, record.notes), *_scale(record), *_drift(record)]
    if record.dt_s > _COARSEST_STEP:
        doubts.append(
            Message(
                "coarse-time-step",
                f"a step of {record.dt_s:g} s holds nothing above {0.5 / record.dt_s:.3g} Hz, so "
                "peaks and slip may be missed. Check the step, or use a record at 0.02 s or finer",
                step_s=record.dt_s,
            )
        )
    if as_horizontal and record.vertical:
        text = "this vertical channel is used as the horizontal shaking. Choose a horizontal one"
        doubts.append(Message("vertical-as-horizontal", text))
    return [one.reworded(f"{record.label}: {one}", record=record.label) for one in doubts]


def _scale(record: Record) -> Iterator[Message]:
    pga = record.pga_g
    if pga == 0:
        yield Message("still-record", "every sample is zero. Check the file and the channel")
    elif pga > (_HIGHEST_VERTICAL_G if record.vertical else HIGHEST_G):
        likely = "m/s2" if pga < 20 else "cm/s2" if pga < 2000 else "mm/s2 or counts"
        yield Message(
            "unlikely-unit",
            f"a PGA of {pga:.4g} g is above almost any ever recorded. Check the unit: values "
            f"in {likely} read as g would give this",
            pga_g=pga,
        )
    elif pga < _LOWEST_G and record.format in _UNIT_IN_DOUBT:
        yield Message(
            "unlikely-unit",
            f"a PGA of {pga:.3g} g is barely felt. Check the unit: values in g read as cm/s2, "
            "or a sensitivity applied twice, would give this",
            pga_g=pga,
        )


def _drift(record: Record) -> Iterator[Message]:
    """A straight baseline matters if it rivals the shaking in velocity and is not minute."""
    values = record.acceleration_g
    position = np.linspace(-1, 1, values.size)
    offset = float(values.mean())
    tilt = float((position * values).sum() / (position**2).sum())
    if abs(offset) + abs(tilt) <= _HARMLESS_DRIFT * record.pga_g:
        return
    baseline = offset + tilt * position
    false, true = (np.abs(running_integral(v, 1)).max() for v in (baseline, values - baseline))
    if false > 0.5 * true:
        found = f"has an offset of {offset:.2g} g"
        if abs(tilt) > abs(offset):
            found = f"drifts from {offset - tilt:.2g} to {offset + tilt:.2g} g"
        yield Message(
            "baseline-drift",
            f"the baseline {found}, which biases the slip and the PGV. Unless that is meant, "
            'correct it with `baseline = "linear"` or `highpass_hz` in [motion]',
        )
