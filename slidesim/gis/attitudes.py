"""The dip and dip direction of a bed, from a reading as a geologist writes it."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Literal, NamedTuple

from slidesim.core.errors import InputError
from slidesim.gis.places import field_key
from slidesim.tabular.cells import is_missing

Convention = Literal["dip-direction", "right-hand-rule", "left-hand-rule"]
# What a reading left open: the meaning of a bare azimuth, or the side to which a strike dips.
Assumed = Literal["", "azimuth", "side"]

_POINTS = [
    "N",
    "NNE",
    "NE",
    "ENE",
    "E",
    "ESE",
    "SE",
    "SSE",
    "S",
    "SSW",
    "SW",
    "WSW",
    "W",
    "WNW",
    "NW",
    "NNW",
]
_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
_NUMBER, _POINT = r"\d+(?:\.\d*)?", "[NSEW]{1,3}"
_AZIMUTH = rf"[NS] ?{_NUMBER} ?[EW]|{_POINT}-{_POINT}|NS|EW|N ?{_NUMBER}|{_NUMBER}"
_DIP = rf"(?P<dip>{_NUMBER}) ?(?P<side>{_POINT})?"
_APART = r"(?: ?[-/,;:\\] ?| |(?<=[NSEW]))"
_AZIMUTH_FIRST = re.compile(rf"(?P<azimuth>{_AZIMUTH}){_APART}{_DIP}")
_DIP_FIRST = re.compile(rf"{_DIP}{_APART}(?P<azimuth>{_AZIMUTH})")
_TOWARDS = re.compile(rf"{_DIP}(?: ?(?:→|-*>|TOWARDS?|TO) ?(?P<azimuth>{_AZIMUTH}|{_POINT}))?")
_OVERTURNED = re.compile(r"\(?(?:OVERTURNED|INVERTED|(?<![A-Z])O/?T(?![A-Z]))\)?")
_UPRIGHT = re.compile(r"NOT[ _-]OVERTURNED|UPRIGHT")

_DIRECTION = "(?:dipdir(?:ection|ec|ect|ecti)?|dipaz(?:i|im|imuth)?|dd|ddir|direction|dir|azimuth)"
_STRIKE = "(?:rhr)?strike(?:rhr|righthandrule|azimuth|dir|direction)?"
_COLUMNS = {
    "dip": "dip(?:angle)?|inclination",
    "direction": _DIRECTION,
    "strike": _STRIKE,
    "side": "(?:dip)?(?:quadrant|quad|side)",
    "direction/dip": f"{_DIRECTION}(?:and)?dip",
    "dip/direction": f"dip(?:and)?{_DIRECTION}",
    "strike/dip": f"{_STRIKE}(?:and)?dip(?:rhr)?",
    "dip/strike": f"dip(?:and)?{_STRIKE}",
    "either": "|attitude|orientation|reading|measurement|plane|s0",
    "overturned": "(?:is)?(?:overturned|overturn|inverted)",
}
_FORMS = "Write it as 120/35, N30E 35SE or 35 towards 120"


class Attitude(NamedTuple):
    dip_deg: float  # 0 to 90
    direction_deg: float
    assumed: Assumed = ""


def attitude_of(fields: Mapping[str, str], convention: Convention | None) -> Attitude | None:
    """The plane of one row or feature, or None if it has no reading.

    A heading says what its numbers are. Where it does not, `convention` does.
    """
    texts = {name: _plain(text) for name, text in fields.items() if not is_missing(text)}
    found = {role: _OVERTURNED.sub("", texts[n]).strip() for role, n in roles_of(texts).items()}
    overturned = found.pop("overturned", "NO") in ("", "1", "1.0", "Y", "YES", "TRUE", "T", "X")
    overturned |= any(_OVERTURNED.search(_UPRIGHT.sub("", text)) for text in texts.values())
    parts = _parts(found, convention)
    if parts is None:
        return None
    dip = float(parts["dip"])
    if dip > (180 if overturned else 90):
        remedy = "If the bed is overturned, say so in its row, or in a column headed overturned"
        raise _problem(f"the dip is {dip:g}°, above 90°. {remedy}", "dip-above-90")
    direction, assumed = _direction(parts, dip, convention)
    if dip > 90:  # sliding does not care which way the beds young
        dip, direction = 180 - dip, direction + 180
    return Attitude(dip, direction % 360, assumed)


def roles_of(fields: Mapping[str, str]) -> dict[str, str]:
    """The heading of each part of a reading that these fields hold."""
    roles: dict[str, str] = {}
    for heading in fields:
        key = field_key(heading)
        for role, names in _COLUMNS.items():
            if key and re.fullmatch(f"(?:bedding|bed)?(?:{names})(?:deg|degrees?)?", key):
                roles.setdefault(role, heading)
                break
    return roles


def _problem(text: str, code: str = "bad-reading") -> InputError:
    return InputError(text, code=code)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[°º˚]", " ", text)).upper().replace("–", "-")
    text = re.sub("(NORTH|SOUTH)[ -](?=EAST|WEST)", r"\1", text)
    text = re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], text)
    # A comma with one digit after it is a decimal mark.
    return " ".join(re.sub(r"(?<=\d),(?=\d(?!\d))", ".", text).split())


def _parts(found: dict[str, str], convention: Convention | None) -> dict[str, str] | None:
    """The texts of the dip, and of any strike, direction, side or azimuth of unknown meaning."""
    whole = next((role for role in found if "/" in role), None)
    if whole is None and "dip" not in found:
        # A column headed `reading` may as well hold the reading's number.
        whole = next((r for r in ("either", "strike") if not found.get(r, "0").isdigit()), None)
    parts: dict[str, str] = {
        role: found[role] for role in ("strike", "direction", "side") if role in found
    }
    if whole is None and "dip" not in found:
        if parts:
            raise _problem("has a strike or a direction, but no dip. Add it")
        return None
    parts.pop(whole or "", None)
    text = found[whole or "dip"]
    text = re.sub(r"\bVERT(ICAL)?\b\.?", "90", re.sub(r"^(HORIZONTAL|FLAT)$", "0", text))
    text = text if whole or parts.keys() <= {"side"} else text.replace(",", ".")
    if match := _TOWARDS.fullmatch(text):
        role = "direction"
    else:
        match = _AZIMUTH_FIRST.fullmatch(text)
        named = whole is not None and "/" in whole
        # With no word from the heading, 35/120 has its dip first, since an azimuth has 3 digits.
        turned = re.fullmatch(r"\d\d?(\.\d*)?\D+\d{3}(\.\d*)?", text) and not named
        if turned or not match or (named and str(whole).startswith("dip/")):
            match = _DIP_FIRST.fullmatch(text)
        if not match:
            raise _problem(f"{text[:40]!r} cannot be read as a plane. {_FORMS}")
        role = "strike" if "strike" in str(whole) else "direction" if named else "azimuth"
        if role == "azimuth" and convention:
            role = "direction" if convention == "dip-direction" else "strike"
    own = {"dip": match["dip"], "side": match["side"], role: match["azimuth"]}
    return parts | {name: part for name, part in own.items() if part}


def _direction(
    parts: dict[str, str], dip: float, convention: Convention | None
) -> tuple[float, Assumed]:
    if parts.get("direction") in _POINTS:  # a point of the compass tells only the side of a strike
        parts["side"] = parts.pop("direction")
    angles = {role: _degrees(text) for role, text in parts.items() if role != "dip"}
    side, strike, direction = (angles.get(role) for role in ("side", "strike", "direction"))
    assumed: Assumed = ""
    if (azimuth := angles.get("azimuth")) is not None:
        is_bearing = not re.fullmatch(_NUMBER, parts["azimuth"])
        if is_bearing or (side is not None and _between(azimuth, side) > 45):
            strike = azimuth
        else:
            direction, assumed = azimuth, "azimuth" if side is None else ""
    if direction is not None:
        if strike is not None and dip and abs(_between(strike, direction) - 90) > 10:
            raise _problem(f"a strike of {strike:g}° is not square to a dip towards {direction:g}°")
        if side is not None and _between(direction, side) > 67.5:
            raise _problem(f"a dip towards {direction:g}° is not to the {parts['side']}")
        return direction, assumed
    if strike is None:
        if side is None and dip:
            raise _problem(f"has a dip, but no dip direction or strike. {_FORMS}")
        return side or 0.0, ""
    if side is None:
        turn = -90 if convention == "left-hand-rule" else 90
        return strike + turn, "side" if 0 < dip != 90 else ""
    if abs(_between(strike + 90, side) - 90) < 22.5:
        raise _problem(f"a bed that strikes {strike:g}° cannot dip to the {parts['side']}")
    return strike + (90 if _between(strike + 90, side) < 90 else -90), ""


def _between(first: float, second: float) -> float:
    return abs((first - second + 180) % 360 - 180)


def _degrees(text: str) -> float:
    """An azimuth, a bearing such as N30E, a point of the compass, or a line such as NE-SW."""
    text = text.replace(" ", "").replace(",", ".")
    if (point := {"NS": "N", "EW": "E"}.get(text, text.partition("-")[0])) in _POINTS:
        return 22.5 * _POINTS.index(point)
    match = re.fullmatch(rf"([NS]?)({_NUMBER})([EW]?)", text)
    if not match or float(match[2]) > 360 or (match[1] == "S" and not match[3]):
        raise _problem(f"{text[:40]!r} is no direction. Give 0 to 360, or a bearing such as N30E")
    if not match[1] and match[3]:
        raise _problem(f"{text!r} is no direction. Write a bearing in full, as N30E")
    angle = -float(match[2]) if match[3] == "W" else float(match[2])
    return (180 - angle if match[1] == "S" else angle) % 360
