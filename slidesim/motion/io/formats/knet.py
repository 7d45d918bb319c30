"""K-NET and KiK-net ASCII (NIED, Japan): one channel of counts, with their scale."""

from slidesim.motion.io.directions import direction
from slidesim.motion.io.formats.text_block import NUMBER, Block, moment, positive, to_float
from slidesim.motion.io.series import Series

NAME = "K-NET"

_SENSORS = [f"{axis} {place}" for place in ("borehole", "surface") for axis in ("NS", "EW", "UD")]
_KIK_NET = dict(zip("123456", _SENSORS, strict=True))
# Record Time is Japan's, and 15 s after the first sample.
_HOURS_AHEAD = 9 + 15 / 3600


def detect(head: Block) -> bool:
    return head[:5].has(r"^\s*Origin Time") and head[:25].has(r"^\s*(Sampling Freq|Scale Factor)")


def read(text: Block) -> list[Series]:
    return [_channel(block) for block in text.blocks(r"\s*Origin Time")]


def _channel(block: Block) -> Series:
    header, data = block.parts()
    rate = header.number(r"Sampling Freq\(Hz\)", "the sampling rate")
    duration = header.number(r"Duration Time\(s\)", "the duration")
    scale = rf"Scale Factor\s+({NUMBER})\s*\((.+)\)\s*/\s*({NUMBER})$"
    header.index(scale, "a Scale Factor such as 7845(gal)/8223790")
    full_scale, unit, full_count = header.match(scale)
    counts = data.samples(rate * duration)
    scale_top, count_top = (positive(to_float(n), "the scale") for n in (full_scale, full_count))
    code = header.text(r"^\s*Dir\.\s*(\S+)")
    channel = _KIK_NET.get(code, code)
    series = Series(
        (counts - counts.mean()) * (scale_top / count_top) if counts.size else counts,
        unit,
        1 / rate,
        channel=channel,
        direction=direction(channel.partition(" ")[0]),
        start_time=moment(
            header.match(r"Record Time\s+(\d+)/(\d+)/(\d+) (\d+):(\d+):(\d+)"), _HOURS_AHEAD
        ),
        stated_peak=header.optional(r"Max\. Acc\. \(gal\)"),
    )
    if "borehole" in channel:
        text = "this is the borehole sensor, which feels less than the surface does"
        series.warn("borehole-sensor", text)
    return series
