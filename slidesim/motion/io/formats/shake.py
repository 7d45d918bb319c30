"""An input motion for SHAKE: quoted fields that give the count and the step, then one channel."""

from slidesim.motion.io.directions import UNKNOWN, direction
from slidesim.motion.io.formats.text_block import Block
from slidesim.motion.io.series import Series
from slidesim.motion.io.units import not_acceleration

NAME = "SHAKE"

_COUNTS = r"No\. of Points.*@\s*DT\b"
_BETWEEN = r"[\s:=\",;]*"  # from a key to its value, which is the next field


def detect(head: Block) -> bool:
    return head[:10].has(_COUNTS)


def read(text: Block) -> list[Series]:
    at = text.index(_COUNTS, "the number of points and DT")
    header, data = text.parts(after=at + 1)
    quantity, unit = header.match(r"^\W*Peak (\w+)\s*\((.+?)\)") or ("", "")
    if quantity.lower() in ("velocity", "displacement"):
        raise not_acceleration(quantity.lower())
    count = header.number(rf"No\. of Points{_BETWEEN}", "the number of points")
    (values,), notes = data.padded_columns(round(count), 1)
    channel = header[max(at - 1, 0) : at].text(r'^(?:\s*"[^"]*"\s*[,;]){2}\s*"([^":]*)"')
    way = direction(channel)
    return [
        Series(
            values,
            unit,
            header.number(rf"@\s*DT{_BETWEEN}", "DT"),
            channel=channel,
            direction=direction(channel.rpartition("_")[2]) if way == UNKNOWN else way,
            stated_peak=header.optional(rf"Peak Acceleration\s*\(.+?\){_BETWEEN}"),
            customary_unit="g",
            notes=notes,
        )
    ]
