"""A target spectrum from a table: period, Sa and perhaps the spread of ln Sa."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray
from slidesim.motion.io.units import size_in_g
from slidesim.tabular import NumberTable, parse_table
from slidesim.tabular.parts import only_table, read_parts

_EXAMPLE = "Head the columns like `period_s,sa_g` or `Period (s),Sa (m/s2)`"
_PERIOD = r"^(t|tn|t1|per)$|p[eé]r[ií]od|周期"
_FREQUENCY = r"^f$|freq"
_SIGMA = r"sigma|σ|std|standard.?dev|dispersion|^beta|^sd.?ln|^ln.?sd"
_SA = r"^p?s[ae](\b|_)|acc|spectr|target|median|mean"
_SECONDS = {"ms": 1e-3, **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds", "seg"), 1.0)}


class Spectrum(NamedTuple):
    """Sa at 5 % damping, at rising periods that may start at 0."""

    period_s: FloatArray
    sa_g: FloatArray
    sigma_ln: FloatArray | None = None
    warnings: tuple[Message, ...] = ()

    def at(self, periods: FloatArray) -> "Spectrum":
        """Straight between points on logarithmic axes, and on plain axes from a period of 0."""
        above = self.period_s > 0
        known, wanted = np.log(self.period_s[above]), np.log(periods)
        sa = np.where(
            wanted < known[0],
            np.interp(periods, self.period_s, self.sa_g),
            np.exp(np.interp(wanted, known, np.log(self.sa_g[above]))),
        )
        sigma = None if self.sigma_ln is None else np.interp(wanted, known, self.sigma_ln[above])
        return Spectrum(periods, sa, sigma, self.warnings)


def read_spectrum(path: Path) -> Spectrum:
    part = only_table(read_parts(path), path)
    text = re.sub(r'(?im)^"?PGA"?(?=[,;\t ]+"?\d)', "0", part.text())  # in place of a period
    table = parse_table(text, part.source, first_row=part.first_row)
    notes: list[Message] = []
    axis, period = _periods(table, notes)
    spread = [
        column
        for column in _named(table, _SIGMA)
        if not size_in_g(table.headings[column].unit) and column != axis
    ][:1]
    ordinate, size = _sa_column(table, [axis, *spread])
    sa = table.column(ordinate) * size
    sigma = table.column(spread[0]) if spread else None
    _refuse(table, ~np.isfinite(period) | (period < 0), "the period must be 0 or above")
    _refuse(table, sa <= 0, "Sa must be above 0")
    if sigma is not None:
        _refuse(table, (sigma < 0) | (sigma > 3), "sigma_ln must be from 0 to 3")
    periods, rows, back = np.unique(period, return_index=True, return_inverse=True)
    _refuse(table, ~np.isclose(sa, sa[rows][back], 0.01), "this period already has another Sa")
    if periods.size < 2:
        raise InputError(f"{table.source}: a spectrum needs two periods or more", code="bad-target")
    for column, heading in enumerate(table.headings):
        if column not in (axis, ordinate, *spread):
            text = f"{table.source}: the column `{heading.text or column + 1}` is not used."
            notes.append(Message("idle-column", text, file=table.source))
    if sa.max() > 10:
        text = f"{table.source}: Sa reaches {sa.max():.3g} g, which is unlikely. Check its unit."
        notes.append(Message("unlikely-unit", text, file=table.source))
    return Spectrum(periods, sa[rows], None if sigma is None else sigma[rows], tuple(notes))


def _named(table: NumberTable, pattern: str) -> list[int]:
    return [n for n, one in enumerate(table.headings) if re.search(pattern, one.name.strip(), re.I)]


def _refuse(table: NumberTable, bad: np.typing.NDArray[np.bool_], problem: str) -> None:
    if bad.any():
        place = table.place(int(bad.argmax()))
        raise InputError(f"{place}: {problem}. Correct or remove it", code="bad-target")


def _periods(table: NumberTable, notes: list[Message]) -> tuple[int, FloatArray]:
    for column in _named(table, _PERIOD):
        heading = table.headings[column]
        if (size := _SECONDS.get(heading.unit.lower().rstrip("."))) is None:
            continue
        if not heading.unit:
            text = f"{table.source}: `{heading.text}` has no unit, and was read in seconds."
            notes.append(Message("unit-assumed", text, file=table.source))
        return column, table.column(column) * size
    for column in _named(table, _FREQUENCY):
        if table.headings[column].unit.lower() == "hz":
            _refuse(table, table.column(column) <= 0, "the frequency must be above 0")
            return column, 1 / table.column(column)
    if not any(heading.text for heading in table.headings):
        raise InputError(
            f"{table.source}: has no headings, so no unit. {_EXAMPLE}", code="unit-missing"
        )
    raise InputError(
        f"{table.source}: no column is a period in seconds or a frequency in Hz. {_EXAMPLE}",
        code="bad-target",
    )


def _sa_column(table: NumberTable, taken: list[int]) -> tuple[int, float]:
    """The column of Sa, and the size of its unit in g."""
    others = [column for column in range(len(table.headings)) if column not in taken]
    sizes = {n: size for n in others if (size := size_in_g(table.headings[n].unit))}
    targets = [n for n in _named(table, "target") if n in sizes]
    if len(found := targets or list(sizes)) == 1:
        return found[0], sizes[found[0]]
    if found:
        names = " and ".join(f"`{table.headings[column].text}`" for column in found[:4])
        raise InputError(
            f"{table.source}: {names} are each a spectrum. Keep one, or head it `Target (g)`",
            code="bad-target",
        )
    if likely := [n for n in _named(table, _SA) if n in others] or others:
        raise InputError(
            f"{table.source}: `{table.headings[likely[0]].text}` has no unit of acceleration, "
            f"such as g, m/s2 or cm/s2. {_EXAMPLE}",
            code="unit-missing",
        )
    raise InputError(f"{table.source}: has no column of Sa. {_EXAMPLE}", code="bad-target")
