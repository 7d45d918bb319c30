"""What the headings and remarks of a plain text record say about its numbers."""

import re
from collections.abc import Iterator, Sequence

from slidesim.motion.io.formats.text_block import NUMBER, to_float
from slidesim.motion.io.units import other_quantity, size_in_g
from slidesim.tabular.headings import Heading
from slidesim.tabular.languages import in_english

_TIME = re.compile(
    r"t|secs?|seconds?|instante?|(elapsed|rel(ative)?|dynamic)?[\s_]*time(stamp|[\s_]*(s|ms|sec|utc))?",
    re.I,
)
_INDEX = re.compile(r"i|n[o°]\.?|nr\.?|#|index|samples?|steps?|points?|row", re.I)
_SECONDS = {
    **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds", "с"), 1.0),
    **dict.fromkeys(("ms", "msec", "msecs", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "μsec", "microsecond", "microseconds"), 1e-6),
    "min": 60.0,
}
_ACCELERATION = re.compile(r"(?<![a-z])(acc|acel|beschl)|ускор", re.I)
_OTHER = {
    "velocity": re.compile(r"(?<![a-z])(vel(oc\w*)?|geschw|vit)(?![a-z])|скорост", re.I),
    "displacement": re.compile(
        r"(?<![a-z])(disp?l?|displacements?|des?pl|desp|desl|spost)(?![a-z])", re.I
    ),
    "a spectrum": re.compile(r"(?<![a-z])(period|freq(uency)?|p?sa|spectr\w+)(?![a-z])", re.I),
}
# Lines that give a figure about the record, whose unit need not be the data's.
_FIGURE = re.compile(r"\b(peak|pg[avd]|max\w*|min\w*|rms|arias|range|vs_?30|shear|depth)\b", re.I)
_FACTOR = re.compile(
    r"[x×*/]\s*1(0|e)|10\s*(\^|\*\*)|\d[eE]-?\d|(ten|hundred|thousand)ths?\b", re.I
)
_LEADS = r"(?i)(?:(?<![a-z])(?:units?|in|of|de|di|are|is|and)\s|[:=(\[]|\s[-–]\s)(?:[\s:=]|[-–] )*"
# A comma is a decimal mark, unless commas also part the number from its key or from more numbers.
VALUE = rf"(?>(?:0|(?<!,)\d+),\d+(?:[eE][-+]?\d+)?(?![,.]?\d)|{NUMBER})"


def seconds_in(unit: str) -> float | None:
    return _SECONDS.get(in_english(unit).lower().rstrip("."))


def is_time(heading: Heading) -> bool:
    return bool(
        _TIME.fullmatch(in_english(heading.name))
        or (heading.unit and seconds_in(heading.unit) and not column_unit(heading))
    )


def is_index(heading: Heading) -> bool:
    return heading.unit in ("", "-") and bool(_INDEX.fullmatch(in_english(heading.name)))


def is_title(heading: Heading) -> bool:
    """Whether the line over a lone column is a sentence or a remark, and not just its name."""
    text = in_english(heading.text)
    return len(in_english(heading.name).split()) > 2 or bool(
        re.search(r"(?i)[=:]\s*[-+.\d]|\d\s*(k?hz|m?s|sec\w*)$|\b(units?|step|dt)\b", text)
    )


def names_acceleration(text: str) -> bool:
    return bool(_ACCELERATION.search(in_english(text)))


def quantity_named(text: str) -> str | None:
    """What a heading calls its numbers, if that is not acceleration."""
    text = in_english(text)
    if names_acceleration(text) and not _OTHER["a spectrum"].search(text):
        return None
    return next((name for name, pattern in _OTHER.items() if pattern.search(text)), None)


def gives_a_figure(line: str) -> bool:
    line = in_english(line)
    return bool(_FIGURE.search(line) or re.search(r"[=:]\s*[-+.\d]", line))


def names_the_data(line: str) -> bool:
    """Whether a remark is short enough to be the data's name, such as `Ground velocity (cm/s)`."""
    text = in_english(line)
    other = re.search(r"(?i)anal[iy]|newmark|slid|wave|ondas?\b|sensor|freq|period", text)
    return len(re.findall(r"[^\W\d]{3,}", text)) <= 5 and not (other or gives_a_figure(line))


def has_factor(heading: Heading) -> bool:
    """Whether the numbers are said to be scaled, as in `Acc x 100 (g)`."""
    return bool(_FACTOR.search(re.sub(r"(?i)\bg/10+$", "", in_english(heading.name))))


def column_unit(heading: Heading) -> str:
    """The unit of acceleration in a column's heading, wherever in it that stands."""
    text = in_english(heading.text)
    if _FIGURE.search(text) or has_factor(heading):
        return ""
    brackets = re.findall(r"[(\[]([^()\[\]]+)[)\]]", text)
    endings = [text[gap.end() :] for gap in re.finditer(r"^|[\s_,:/]+", text)]
    if re.search(r"\d\s*[x×*]?\s*\S+$", text) and not brackets:
        endings = [e for e in endings if not re.search(rf"\d\s+{re.escape(e)}$", text)]
    return next((unit for unit in (heading.unit, *(brackets or endings)) if size_in_g(unit)), "")


def stated_unit(remarks: Sequence[str]) -> str:
    """The data's unit, if the remarks state one and only one."""
    found = [unit for line in remarks for unit in _units_in(in_english(line))]
    sizes = {size_in_g(unit): unit for unit in found if size_in_g(unit)}
    if sizes:
        return next(iter(sizes.values())) if len(sizes) == 1 else ""
    return next((unit for unit in found if other_quantity(unit)), "")


def _units_in(line: str) -> Iterator[str]:
    if line.startswith("TIMESERIES "):  # ObsPy's SLIST and TSPAIR
        yield line.rpartition(",")[2].strip()
    if re.search(r"(?i)\b(original|convert|was\b|were\b)", line):
        return
    line = re.sub(r"(?i)(units?\"?)\s*[,;\t]", r"\1:", line)
    for clause in re.split(r"(?<!\d),|,(?!\d)|[;\t|]|\.\s", line):
        key = re.search(r"(?i)(?<![a-z])units?(?![a-z])", clause)
        # In `Data: G. Smith` the letter is an initial.
        about = names_acceleration(clause) or re.search(
            r"(?i:values|data|amplitude)(?!\s*:\s*G$)", clause
        )
        constant = not key and re.search(r"(?i)gravity\W+\d", clause)
        if not (key or about) or constant or _FIGURE.search(clause):
            continue
        for lead in re.finditer(_LEADS, clause):
            before = clause[: lead.end()]
            if _FACTOR.search(before) or re.search(r"(?i)[/.,]\d+ (of|de|di|in) $", before):
                break
            if unit := _leading_unit(clause[lead.end() :]):
                yield unit


def _leading_unit(text: str) -> str:
    """The unit that these words start with, unless a factor follows it."""
    ends = [gap.start() for gap in re.finditer(r"\s|[(\[)\]]|$", text)][:8]
    for end in reversed(ends):
        unit, rest = text[:end].strip(' "()[].'), text[end:].lstrip(' ")]')
        if size_in_g(unit):
            return "" if re.match(r"[x×*/]\s*[\d(]|\d", rest) else unit
        if other_quantity(unit) and not re.match(r"(?!(and|at|with|for|dt|npts)\b)\w", rest):
            return unit
    return ""


def states_scale(remarks: Sequence[str]) -> str:
    """A remark that gives a factor other than 1, which may or may not have been applied."""
    key = rf"(?i)\b(?:scal(?:e|ing)[ _]?factor|multipl\w+(?: by)?)[\s:=,;]*({VALUE})"
    found = (re.search(key, in_english(line)) for line in remarks)
    return next((match[0] for match in found if match and to_float(match[1]) != 1), "")


def stated_count(remarks: Sequence[str]) -> int | None:
    key = r"(?i)\b(?:npts|ndata|(?:number|no\.?) of (?:data )?(?:points|samples|data))"
    for line in map(in_english, remarks):
        if found := re.match(r"TIMESERIES .*, (\d{1,12}) samples", line):
            return int(found[1])
        if found := re.search(rf'{key}[\s:=,;"]*(\d{{1,12}})(?![.,]?\d)', line):
            return int(found[1])
    return None
