"""What the headings and remarks of a plain text record say about its numbers."""

import re
from collections.abc import Iterator, Sequence

from slidesim.motion.formats.block import NUMBER, to_float
from slidesim.motion.units import other_quantity, size_in_g
from slidesim.text.headings import Heading

_TIME = re.compile(
    r"t|secs?|seconds?|(elapsed|rel(ative)?)?[\s_]*(time|zeit|tiempo|temps|tempo|zaman|время|时间|時間)"
    r"(stamp|[\s_]*(s|ms|sec|utc))?",
    re.I,
)
_INDEX = re.compile(r"i|no\.?|nr\.?|#|index|samples?|steps?|points?|row", re.I)
_SECONDS = {
    **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds", "sn", "с", "秒"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs"), 1e-6),
    "min": 60.0,
}
_ACCELERATION = re.compile(r"(?<![a-z])(acc|acel|accél|beschl|ivme)|加速度|ускор", re.I)
_OTHER = {
    "velocity": re.compile(r"(?<![a-z])(vel(oc\w*)?|vitesse|geschw\w*)(?![a-z])|(?<!加)速度", re.I),
    "displacement": re.compile(r"(?<![a-z])(disp?l?|displacements?)(?![a-z])|位移|変位", re.I),
    "a spectrum": re.compile(r"(?<![a-z])(period|freq(uency)?|p?sa|spectr\w+)(?![a-z])", re.I),
}
# Lines that give a figure about the record, whose unit need not be the data's.
_FIGURE = re.compile(r"\b(peak|pg[avd]|max\w*|min\w*|rms|arias|range|vs_?30|shear|depth)\b", re.I)
_FACTOR = re.compile(r"[x×*/]\s*1(0|e)|10\s*(\^|\*\*)|\d[eE]-?\d", re.I)


def seconds_in(unit: str) -> float | None:
    return _SECONDS.get(unit.lower().rstrip("."))


def is_time(heading: Heading) -> bool:
    return bool(
        _TIME.fullmatch(heading.name)
        or (heading.unit and seconds_in(heading.unit) and not column_unit(heading))
    )


def is_index(heading: Heading) -> bool:
    return bool(_INDEX.fullmatch(heading.text))


def names_acceleration(text: str) -> bool:
    return bool(_ACCELERATION.search(text))


def quantity_named(text: str) -> str | None:
    """What a heading calls its numbers, if that is not acceleration."""
    if names_acceleration(text) and not _OTHER["a spectrum"].search(text):
        return None
    return next((name for name, pattern in _OTHER.items() if pattern.search(text)), None)


def gives_a_figure(line: str) -> bool:
    return bool(_FIGURE.search(line) or re.search(r"[=:]\s*[-+.\d]", line))


def has_factor(heading: Heading) -> bool:
    """Whether the numbers are said to be scaled, as in `Acc x 100 (g)`."""
    return bool(_FACTOR.search(re.sub(r"(?i)\bg/10+$", "", heading.name)))


def column_unit(heading: Heading) -> str:
    """The unit of acceleration in a column's heading, wherever in it that stands."""
    if _FIGURE.search(heading.text) or has_factor(heading):
        return ""
    brackets = re.findall(r"[(\[]([^()\[\]]+)[)\]]", heading.text)
    endings = [heading.text[gap.end() :] for gap in re.finditer(r"^|[\s_,:/]+", heading.text)]
    if re.search(r"\d\s*[x×*]?\s*\S+$", heading.text) and not brackets:
        endings = [e for e in endings if not re.search(rf"\d\s+{re.escape(e)}$", heading.text)]
    return next((unit for unit in (heading.unit, *(brackets or endings)) if size_in_g(unit)), "")


def stated_unit(remarks: Sequence[str]) -> str:
    """The data's unit, if the remarks state one and only one."""
    found = [unit for line in remarks for unit in _units_in(line)]
    sizes = {size_in_g(unit): unit for unit in found if size_in_g(unit)}
    if sizes:
        return next(iter(sizes.values())) if len(sizes) == 1 else ""
    return next((unit for unit in found if other_quantity(unit)), "")


def _units_in(line: str) -> Iterator[str]:
    if line.startswith("TIMESERIES "):  # ObsPy's SLIST and TSPAIR
        yield line.rpartition(",")[2].strip()
    if re.search(r"(?i)\b(original|convert|was\b|were\b)", line):
        return
    line = re.sub(r"(?i)(units?)\s*[,;\t]", r"\1:", line)
    key = r"(?i)\bunits?\b\s*(?:of accel\w*)?\s*(?:of\b|are\b|is\b|in\s)?\s*[:=]?(.+)"
    for clause in re.split(r"[,;\t|]|\.\s", line):
        after = re.search(key, clause)
        if not after and (names_acceleration(clause) or re.search(r"(?i)values|data", clause)):
            after = re.search(r"(?i)(?:\bin\s|:|(?=[(\[]))(.+)", clause)
        if after and not _FIGURE.search(clause) and not _FACTOR.search(clause[: after.start(1)]):
            for unit in re.split(r"(?i)\s+(?:and|at|with|of|for|dt|npts)\b", after[1])[:2]:
                yield re.sub(r"(?<=\w)\s+\(\D*\)$", "", unit).strip(' "()[].')


def states_scale(remarks: Sequence[str]) -> str:
    """A remark that gives a factor other than 1, which may or may not have been applied."""
    key = rf"(?i)\b(?:scal(?:e|ing)[ _]?factor|multipl\w+(?: by)?)[\s:=,;]*({NUMBER})"
    found = (re.search(key, line) for line in remarks)
    return next((match[0] for match in found if match and to_float(match[1]) != 1), "")


def stated_step(remarks: Sequence[str]) -> float | None:
    """The step from a remark such as `dt = 0.01 s` or `Sampling rate (Hz): 200`."""
    value = (
        r"\s*(?:[(\[](\w+)[)\]])?[\s:=,;\"]*(?:of\s+)?"
        rf"((?>0,\d+|{NUMBER}))\s*+([^\W\d]*+)(?!/\d)"
    )
    step = r"\b(?:dt|delta[ _]?t?|(?:time|sampl\w+)[ _]?(?:step|increment|interval))"
    rate = r"\b(?:sampl\w+[ _]?(?:rate|freq\w*)|fs)"
    for line in remarks:
        if (found := re.search(r"\b(\d+\.?\d*) sps\b", line)) and float(found[1]):
            return 1 / float(found[1])
        if found := re.search(rf"{step}(?:_(m?s))?{value}", line, re.I):
            unit = found[1] or found[2] or found[4]
            return to_float(found[3]) * (seconds_in(unit) or 1)
        if (found := re.search(rf"{rate}(?:_(hz))?{value}", line, re.I)) and to_float(found[3]):
            unit = (found[2] or found[4]).lower()
            if unit in ("", "hz", "sps", "samples"):
                return 1 / to_float(found[3])
    return None


def stated_count(remarks: Sequence[str]) -> int | None:
    key = r"(?i)\b(?:npts|ndata|(?:number|no\.?) of (?:data )?(?:points|samples|data))"
    for line in remarks:
        if found := re.match(r"TIMESERIES .*, (\d{1,12}) samples", line):
            return int(found[1])
        if found := re.search(rf'{key}[\s:=,;"]*(\d{{1,12}})(?![.,]?\d)', line):
            return int(found[1])
    return None
