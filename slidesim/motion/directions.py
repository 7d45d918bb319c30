"""Which way a channel points, from the words and codes that files use."""

import re
from typing import NamedTuple


class Direction(NamedTuple):
    """Neither an azimuth nor vertical means that the file does not tell."""

    azimuth_deg: float | None = None
    vertical: bool = False
    downward: bool = False


UNKNOWN = Direction()
UP = Direction(vertical=True)
DOWN = Direction(vertical=True, downward=True)

_WORDS = {
    **dict.fromkeys(("UP", "U", "UD", "UPDOWN", "Z", "V", "VER", "VRT", "VERT", "VERTICAL"), UP),
    **dict.fromkeys(("DOWN", "DWN", "DN"), DOWN),
    **dict.fromkeys(("N", "NS", "NORTH", "NORTHSOUTH"), Direction(0.0)),
    **dict.fromkeys(("E", "EW", "WE", "EAST", "EASTWEST"), Direction(90.0)),
    **dict.fromkeys(("S", "SOUTH"), Direction(180.0)),
    **dict.fromkeys(("W", "WEST"), Direction(270.0)),
}


def direction(label: str) -> Direction:
    """Read `090`, `360 Deg`, `N28W`, `E-W`, `Up` or `HNE`. `H1` and `L` say nothing."""
    text = re.sub(r"[\s_/]|(?<=\D)-", "", label.upper())
    if text in _WORDS:
        return _WORDS[text]
    if re.fullmatch(r"[BCDEFGHS][NLGH][NEZ]", text):
        return _WORDS[text[-1]]
    if match := re.fullmatch(r"([NS])(\d{1,2}(?:\.\d+)?)([EW])", text):
        turn = float(match[2]) * (1 if match[1] + match[3] in ("NE", "SW") else -1)
        return Direction((turn + (180 if match[1] == "S" else 0)) % 360)
    match = re.fullmatch(r"(\d{1,3}(?:\.\d*)?)(?:DEG(?:REES?)?\.?|°)?", text)
    if match and float(match[1]) <= 360 and text not in ("1", "2", "3"):  # those number channels
        return Direction(float(match[1]) % 360)
    return UNKNOWN


def direction_in(heading: str) -> Direction:
    """The one direction that a heading such as `acc_NS` or `Accel 090` names."""
    words = re.findall(r"(?i)[\d.]+ ?deg|(?<![a-z])[a-z]-[a-z](?![a-z])|[a-z\d]+", heading)
    # A short number among words is more often a channel's number than its azimuth.
    found = {direction(word) for word in words if not re.fullmatch(r"\d{1,2}|[sw]", word)}
    found -= {UNKNOWN}
    if direction(heading) != UNKNOWN and not re.fullmatch(r"[1-9]\d?", heading):
        return direction(heading)
    return found.pop() if len(found) == 1 else UNKNOWN
