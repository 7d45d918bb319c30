"""What the heading of a hazard curve's column says: rate, probability or return period."""

import re
import unicodedata
from typing import Literal, NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray

Kind = Literal["rate", "probability", "return period"]

_YEARS_IN = {
    r"years?|yrs?|y|a|annum|anos?|ann[io]|ans?|jahren?": 1.0,
    r"months?": 1 / 12,
    r"weeks?": 7 / 365.25,
    r"days?": 1 / 365.25,
    r"decades?": 10.0,
    r"century|centuries": 100.0,
    r"millenni(?:um|a)|ka|kyrs?": 1000.0,
}
_UNIT = f"(?:{'|'.join(_YEARS_IN)})"
_NUMBER = r"\d+(?:[.,]\d+)*"
_SPAN = rf"(?<![\d.^])({_NUMBER})[ -]*({_UNIT})\b"
_EACH = rf"(?:\b1 ?/|/|\bper\b|\bin an?\b) ?({_UNIT})\b|\b({_UNIT}) ?\^?\(?-1\b"
_ANNUAL = r"an+ual|annuel|yearly|\bp\.a\b|\b(?:m?afo?e|maf|aep|apo?e|m?aro?e)\b"
_IN_WORDS = {"one hundred": "100", "a hundred": "100", "fifty": "50", "thirty": "30", "one": "1"}
_PER_CENT = r"%|\bper ?cent(?:age)?\b|\bpct\b"
_KINDS: dict[Kind, str] = {
    "probability": r"prob|chance|likelihood|\b(?:a?po?e|aep)(?![a-z])|^p ?(?:\(|in\b|exc|\d)",
    "rate": r"(?<!accele)rate|freq|frecuencia|lambda|λ|\b(?:m?afo?e|maf|m?aro?e|tasa|events)\b"
    r"|\bnumber of|exceed[ae]nces",
    "return period": r"return|recurrence|retorno|ritorno|retour|wiederkehr|\b(?:t ?r|rp|[am]ri)\b",
}
# Numbers that name a curve, and say nothing of its period.
_LABELS = rf"{_NUMBER} ?(?:th|nd|st|rd)\b|(?:vs ?30|site|quantile|fractile|nshm)\W*{_NUMBER}"
_TRANSFORMED = (
    r"\b(?:log|ln\b)|\de[-+]?\d|10 ?(?:\^|\*\*|-\d)|[x×*] ?10|‰|mille\b|\b1 in\b|non.?exc"
)
_EXAMPLES = "`annual rate`, `probability in 50 years (%)` or `return period (years)`"


class Exposure(NamedTuple):
    kind: Kind
    years: float = 1.0
    per_cent: bool = False

    def annual_rates(self, values: FloatArray) -> FloatArray:
        """Earthquakes are taken as a Poisson process. What is out of range gives NaN."""
        values = values / 100 if self.per_cent else values
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.kind == "return period":
                return np.where(values > 0, 1 / (values * self.years), np.nan)
            counts = -np.log1p(-values) if self.kind == "probability" else values
            return np.where(values >= 0, counts / self.years, np.nan)


def plain_words(text: str) -> str:
    """In lower case, with no accents, and with blanks between words however they were joined."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", unicodedata.normalize("NFKD", text))
    text = re.sub(r"[\u0300-\u036f]", "", re.sub("[−–]", "-", text)).lower()
    for word, digits in _IN_WORDS.items():
        text = re.sub(rf"\b{word}\b", digits, text)
    return " ".join(text.split())


def kind_of(heading: str) -> Kind | None:
    text = plain_words(heading)
    for kind, pattern in _KINDS.items():
        if re.search(pattern, text):
            return kind
    timed = re.search(f"exceed|{_SPAN}", text)
    return (
        "probability" if timed and re.search(rf"(?<![\d ]) ?(?:{_PER_CENT})(?! ?g)", text) else None
    )


def exposure_of(heading: str, title: str) -> Exposure:
    """`title` is the text above the headings, which may state the period for them."""
    text, kind = re.sub(_LABELS, "", plain_words(heading)), kind_of(heading)

    def unclear(why: str) -> InputError:
        return InputError(
            f"the heading `{heading}` {why}. Write it like {_EXAMPLES}", code="unclear-heading"
        )

    if kind is None or re.search(_TRANSFORMED, text):
        raise unclear("does not stand for plain values of exceedance")
    if kind == "return period":
        if re.search(r"\d", text):
            raise unclear("has a number whose meaning is not clear")
        units = re.findall(rf"\b{_UNIT}\b", text)
        return Exposure(kind, _years_in(units[-1]) if units else 1.0)
    periods, per_cent = _periods(text), bool(re.search(_PER_CENT, text))
    if not periods and re.search(r"\d", text):
        raise unclear("has a number with no unit of time")
    if not periods:
        periods = _title_periods(plain_words(title))
        if kind == "rate" and periods - {1.0}:
            raise unclear("may be for one year, or for the period that the lines above it state")
    if len(periods) > 1:
        raise unclear(f"may be for {' or '.join(f'{years:g}' for years in sorted(periods))} years")
    if kind == "probability" and not periods:
        raise unclear("does not say in how many years")
    years = periods.pop() if periods else 1.0
    if kind == "rate" and per_cent and years != 1:
        raise unclear("may be a rate or a probability")
    return Exposure(kind, years, per_cent)


def _years_in(unit: str) -> float:
    return next(years for pattern, years in _YEARS_IN.items() if re.fullmatch(pattern, unit))


def _span(number: str, unit: str) -> float:
    number = re.sub(r",(?=\d{3}\b)", "", number).replace(",", ".")
    if re.fullmatch(r"[1-9]\d*\.\d{3}|.*\..*\..*|[0.]+", number):
        raise InputError(
            f"`{number} {unit}` is no clear period. Write it like `2500 years`",
            code="unclear-heading",
        )
    return float(number) * _years_in(unit)


def _periods(text: str) -> set[float]:
    periods = {_span(*found) for found in re.findall(_SPAN, text)}
    periods |= {_years_in("".join(found)) for found in re.findall(_EACH, text)}
    return periods | ({1.0} if re.search(_ANNUAL, text) else set())


def _title_periods(title: str) -> set[float]:
    """`10 % in 50 years` or `return period 475 years` names one point, and not the whole curve."""
    named = r"(?:(?:investigation|exposure) ?(?:time|period)|time ?span|period of exposure)"
    stated = re.findall(rf"{named}(?: ?\(y\w*\))?(?: of)?\W*({_NUMBER})[ -]*({_UNIT}\b)?", title)
    stated += re.findall(rf"(?:exceed[ae]nce|probabilit\w+|poe|rates?) (?:with)?in {_SPAN}", title)
    if re.search(r"\d ?% (?:probability|poe|chance)", title):
        stated = stated[: len(re.findall(named, title))]
    annual = re.search(r"annual (?:exceed[ae]nce )?(?:prob|rate|freq)", title)
    return {_span(number, unit or "y") for number, unit in stated} | ({1.0} if annual else set())
