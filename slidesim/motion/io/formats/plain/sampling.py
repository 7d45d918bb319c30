"""The time step that the remarks of a plain text record state, as a step or as a rate."""

import re
from collections.abc import Iterator, Sequence

from slidesim.motion.io.formats.plain.remarks import VALUE, seconds_in
from slidesim.motion.io.formats.text_block import to_float
from slidesim.tabular.languages import in_english

_LONGEST_STEP = 1.0  # s
_LOWEST_BARE_RATE = 40  # Hz; a lower frequency is more likely that of the shaking
_PER_SECOND = r"(?:[sm]ps|(?:samples?|points|values|times|readings)(?: ?/ ?| per )s\w*)"
_UNIT = rf"(?:{_PER_SECOND}|k?hz|1/s|[muμ]?s(?:ecs?)?|(?:milli|micro)?seconds?)(?![a-z])"
_NUMBER = rf"(?P<inverse>1 ?/ ?)?(?P<number>{VALUE})"
_KEYED = (
    r"(?i)(?<!\w)(?:(?P<step>dt|Δ ?t|delta[ _]?t?|step[ _]size"
    r"|(?:time|sampl\w+)[-_ ]?(?:step(?: size)?|increment|interval|period|spacing))"
    rf"|sampl\w+[-_ ]?(?:rate|freq[a-z]*)|fs|{_PER_SECOND})"
    rf"(?:_|\s+in\s+|\s*[(\[]\s*)?(?P<before>{_UNIT})?\.?\s*[)\]]?(?:\s*\(?(?:dt|Δt|fs)\)?)?"
    r"(?:[\s:=,;\"]|\.{2,}|[-–] )*+(?:(?:of|is|at|de|di|a|von|ist|e|est de|es de|e de|e di)\s+"
    rf"|[为為是は]\s*)?{_NUMBER}[\s,;\"(\[]*+(?P<after>{_UNIT})?(?!/\d|km|deg|°|(?:to|a|-) ?\d)"
)
_WITH_UNIT = (
    rf"(?i)(?:(?:[(\[]|\bin )(?P<before>{_UNIT})[)\]]?[\s:=,;\"]*|(?<![\w./])(?<!\d,))"
    rf"{_NUMBER}(?:[\s,;]*(?P<after>{_UNIT}))?"
)
_OF_SAMPLING = re.compile(
    r"(?i)\b(step|interval|increment|spac(ed|ing)|every|between|sampl|digiti[sz]|recorded at|rate)"
)
_OF_ELSE = re.compile(
    r"(?i)filt|pass\b|corner|cut|band|nyquist|natur|domina|window|dura|length|total|peak|trigger"
    r"|spectr|output|\b(from|to|and)\s+[\d.]|\d ?[-–] ?\d|anal"
)
_FORMER = re.compile(r"(?i)\b(origina?l?|before|raw\b)")
_CLAUSE_END = r"(?<!\d),|,(?!\d)|[;|]|\.\s|\s{3}"


def stated_step(remarks: Sequence[str]) -> float | None:
    """The step from remarks such as `dt = 0.01 s` or `Sampling rate (Hz): 200`, if they agree."""
    steps = _keyed(remarks, former=False)
    return _agreed(steps if steps or worded_step(remarks) else _keyed(remarks, former=True))


def worded_step(remarks: Sequence[str]) -> float | None:
    """The step from freer words, such as `one value every 0.01 s`. It must have its unit."""
    return _agreed(
        [
            step
            for step, unit, clause in _figures(remarks)
            if re.fullmatch(_PER_SECOND, unit) or _OF_SAMPLING.search(clause)
            if not _OF_ELSE.search(clause) and not _FORMER.search(clause)
        ]
    )


def bare_rate(remarks: Sequence[str]) -> float | None:
    """The step from `200 Hz` or `Frequency: 200 Hz`, which do not say what the frequency is of."""
    return _agreed(
        [
            step
            for step, unit, clause in _figures(remarks)
            if unit.endswith("hz") and step <= 1 / _LOWEST_BARE_RATE
            if re.fullmatch(r"(?i)\W*(freq(uency)?\W*)?", clause)
        ]
    )


def _keyed(remarks: Sequence[str], *, former: bool) -> list[float]:
    """The steps that follow a key: those of the data, or those before they were resampled."""
    steps = [
        _seconds(found, "s" if found["step"] else "hz")
        for line in map(in_english, remarks)
        for found in re.finditer(_KEYED, line)
        if former == bool(_FORMER.search(re.split(_CLAUSE_END, line[: found.start()])[-1]))
    ]
    return [step for step in steps if step is not None]


def _figures(remarks: Sequence[str]) -> Iterator[tuple[float, str, str]]:
    """Each time or frequency as a step, with its unit and the other words of its clause."""
    if _keyed(remarks, former=False):  # freer words cannot settle a clash between keys
        return
    for line in map(in_english, remarks):
        for found in re.finditer(_WITH_UNIT, line):
            unit = (found["before"] or found["after"] or "").lower()
            if unit and (step := _seconds(found, unit)) and step < _LONGEST_STEP:
                lead = line[: found.start()].rstrip(' ,;"')
                clauses = re.split(_CLAUSE_END, lead)
                # After a comma the figure belongs to a short key, but not to a whole phrase.
                apart = re.search("[,;]", line[len(lead) : found.start()])
                before = "" if apart and len(clauses[-1].split()) > 3 else clauses[-1]
                yield step, unit, before + re.split(_CLAUSE_END, line[found.end() :])[0]


def _seconds(found: re.Match[str], usual_unit: str) -> float | None:
    number = to_float(found["number"])
    unit = (found["before"] or found["after"] or usual_unit).lower()
    if found["inverse"]:
        number = 1 / number if number else 0
    if size := seconds_in(unit):
        return number * size
    return 1 / (number * (1000 if unit == "khz" else 1)) if number else None


def _agreed(steps: list[float]) -> float | None:
    likely = [step for step in steps if 0 < step <= _LONGEST_STEP] or steps[:1]
    return likely[0] if likely and max(likely) - min(likely) <= 0.01 * abs(likely[0]) else None
