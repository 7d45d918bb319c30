"""Taiwan's Central Weather Administration: a `#` header, then time and three components."""

import re

from slidesim.core.errors import InputError
from slidesim.motion.io.formats.text_block import NUMBER, Block, to_float
from slidesim.motion.io.series import Series
from slidesim.motion.io.time_steps import check_times

NAME = "Taiwan CWB"


def detect(head: Block) -> bool:
    return head[:40].has(r"^\s*#\s*DataSequence") and head[:40].has(r"^\s*#\s*(Station|SampleRate)")


def read(text: Block) -> list[Series]:
    header, data = text.parts()
    rate = header.number(r"SampleRate\(Hz\)", "#SampleRate(Hz)")
    count = rate * header.number(r"RecordLength\(sec\)", "#RecordLength(sec)")
    sequence = re.findall(r"(\w+)\s*\(([-+])\)", header.text(r"DataSequence\s*:\s*Time(.*)"))
    if not sequence:
        raise InputError(
            "#DataSequence must name the columns, as in `Time U(+); N(+); E(+)`", code="bad-header"
        )
    times, *columns = data.columns(round(count), 1 + len(sequence), 10)
    check_times(times, data.place)
    if abs((times[-1] - times[0]) * rate - (times.size - 1)) > 1:
        raise InputError(
            f"the time column does not advance at the header's {rate:g} Hz. Mend one",
            code="bad-time-step",
        )
    found = []
    for (name, sign), values in zip(sequence, columns, strict=True):
        peaks = header.match(rf"AmplitudeMAX\.\s*{name}\s*:\s*({NUMBER})\s*~\s*({NUMBER})")
        found.append(
            Series(
                values if sign == "+" else -values,
                header.text(r"AmplitudeUnit\s*:\s*(\S+)").rstrip("."),
                1 / rate,
                stated_peak=max((abs(to_float(peak)) for peak in peaks), default=None),
            ).named(name)
        )
    return found
