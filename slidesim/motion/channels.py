"""The channels of one recording: choosing one, and putting several on one time axis."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.motion.io.size_limit import check_size
from slidesim.motion.record import Record


def pick_channel(records: Sequence[Record], channel: str | int | None) -> Record:
    """The channel with this name, in any letter case, or this number from 1."""
    if channel is None:
        if len(records) == 1:
            return records[0]
        problem = f"has {len(records)} channels"
    else:
        wanted = _key(str(channel))
        named = [record for record in records if wanted and _key(record.channel) == wanted]
        numbers = [str(number) for number in range(1, len(records) + 1)]
        if wanted in numbers and (isinstance(channel, int) or len(named) != 1):
            return records[numbers.index(wanted)]
        if len(named) == 1:
            return named[0]
        problem = f"has {len(named) or 'no'} channels named {channel!r}"
    listed = ", ".join(
        f"{number} ({record.channel})" if record.channel else str(number)
        for number, record in enumerate(records, 1)
    )
    source = records[0].source if records else ""
    raise InputError(
        f"{source or 'the recording'}: {problem}. Choose one by name or number with `channel`: "
        f"{listed}",
        code="channel-needed",
        argument="channel",
    )


def _key(name: str) -> str:
    """A name without what people leave out: `090`, `90` and `90 Deg` are one."""
    return re.sub(r"[\s_-]|deg$|^0+(?=\d)", "", name.strip().casefold())


def align(records: Sequence[Record]) -> list[Record]:
    """Channels of one recording at their finest step, over the time that any of them covers.

    They are placed by their start times if all have one, and otherwise start together.
    """
    if len(records) < 2:
        return list(records)
    step = min(record.dt_s for record in records)
    starts = [record.start_time for record in records if record.start_time is not None]
    first = min(starts) if len(starts) == len(records) else None
    delays = [(t - first).total_seconds() for t in starts] if first else [0.0] * len(records)
    ends = [delay + (r.npts - 1) * r.dt_s for delay, r in zip(delays, records, strict=True)]
    if max(delays) >= min(ends):
        late, early = records[int(np.argmax(delays))], records[int(np.argmin(ends))]
        raise InputError(
            f"{late.label} starts {timedelta(seconds=round(max(delays) - min(ends)))} after "
            f"{early.label} ends. Give channels of one recording",
            code="conflict",
        )
    check_size(max(ends) / step)

    placed = []
    for record, delay in zip(records, delays, strict=True):
        values, notes = record.acceleration_g, []
        # Steps that differ only by rounding drift apart by less than a sample.
        if (record.dt_s - step) * record.npts > step / 2:
            count = round((record.npts - 1) * record.dt_s / step) + 1
            values = np.interp(np.arange(count) * step, record.time_s, values)
            text = f"resampled from {record.dt_s:g} s to the other channels' {step:g} s"
            notes.append(Message("resampled", text, step_s=step))
        placed.append((values, round(delay / step), notes))
    length = max(before + values.size for values, before, _ in placed)

    aligned = []
    for record, (values, before, notes) in zip(records, placed, strict=True):
        after = length - before - values.size
        if before or after:
            pads = [
                f"{n * step:.4g} s {at}" for n, at in ((before, "before"), (after, "after")) if n
            ]
            text = f"padded with zeros ({' and '.join(pads)}) to match the other channels"
            notes.append(Message("padded", text))
        aligned.append(
            replace(
                record,
                acceleration_g=np.pad(values, (before, after)),
                dt_s=step,
                start_time=first or record.start_time,
                notes=(*record.notes, *notes),
            )
        )
    return aligned
