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

# `O` alone is east in German and west in the Romance languages, and `D` is east in Turkish.
_NAMES = {
    UP: "UP U UD UPDOWN Z V VER VRT VERT VERTICAL VERTICALE VERTIKAL DÜŞEY DUSEY 上下 竖向 垂直",
    DOWN: "DOWN DWN DN",
    Direction(0.0): "N NS NORTH NORTHSOUTH NORTE NORTESUR NORTESUL NORD NORDSUD NORDSÜD KUZEY "
    "KUZEYGÜNEY 南北",
    Direction(90.0): "E EW WE EO EAST EASTWEST ESTE ESTEOESTE LESTE LESTEOESTE EST ESTOVEST "
    "ESTOUEST OST OSTWEST DOĞU DOGU DOĞUBATI 東西 东西",
    Direction(180.0): "S SOUTH",
    Direction(270.0): "W WEST",
}
_WORDS = {word: way for way, words in _NAMES.items() for word in words.split()}
# A word of Latin letters, or a direction in Chinese or Japanese, which have no blanks.
_WORD = r"(?i)[\d.]+ ?deg|(?<![a-z])[a-z]-[a-z](?![a-z])|[a-zà-ž\d]+|上下|竖向|垂直|南北|[東东]西"


def direction(label: str) -> Direction:
    """Read `090`, `360 Deg`, `N28W`, `E-W`, `Up` or `HNE`. `H1` and `L` say nothing."""
    text = re.sub(r"[\s_/]|(?<=\D)-", "", label.upper())
    if text in _WORDS:
        return _WORDS[text]
    if re.fullmatch(r"[BCDEFGHS][NLGH][NEZ]", text):
        return _WORDS[text[-1]]
    if match := re.fullmatch(r"([NS])(\d{1,2}(?:\.\d+)?)([EWO])", text):
        turn = float(match[2]) * (1 if match[1] + match[3] in ("NE", "SW") else -1)
        return Direction((turn + (180 if match[1] == "S" else 0)) % 360)
    match = re.fullmatch(r"(\d{1,3}(?:\.\d*)?)(?:DEG(?:REES?)?\.?|°)?", text)
    if match and float(match[1]) <= 360 and text not in ("1", "2", "3"):  # those number channels
        return Direction(float(match[1]) % 360)
    return UNKNOWN


def direction_in(heading: str) -> Direction:
    """The one direction that a heading such as `acc_NS` or `Accel 090` names."""
    if direction(heading) != UNKNOWN and not re.fullmatch(r"[1-9]\d?", heading):
        return direction(heading)
    # `Ost-West` is one direction, named by its positive end.
    words = re.findall(_WORD, re.sub(r"(?i)(east|ost)[- ]west", "E-W", heading))
    # A short number among words is more often a channel's number than its azimuth.
    found = {direction(word) for word in words if not re.fullmatch(r"\d{1,2}|[sw]", word)}
    found -= {UNKNOWN}
    return found.pop() if len(found) == 1 else UNKNOWN
