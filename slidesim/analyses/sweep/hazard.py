"""Reading a hazard curve: how often a year each intensity is exceeded."""

import json
import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from slidesim.analyses.sweep.exposure import Exposure, exposure_of, kind_of, plain_words
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.motion.io.units import size_in_g
from slidesim.results.fields import Field, variable
from slidesim.tabular import NumberTable, read_table

_IN_M_S = {"m/s": 1.0, "cm/s": 0.01, "mm/s": 0.001, "in/s": 0.0254}
_HEADER = "Head two columns like `pga_g,annual_rate`, or `PGA (g),return period (years)`"
_MEASURES = {
    "arias_m_s": r"arias|\bia\b",
    "pgv_cm_s": r"pgv|velocity",
    "pga_g": r"pga|acceleration",
}
_SPECTRAL = r"spectral|\bp?s[av] ?[(\d]|^p?s[av]\b"
_ANY_MEASURE = r"ground.?motion|\bimls?\b|intensity measure"
_LEVEL = re.compile(r"(poe-)?(\d*[.,]?\d+(?:e[-+]?\d+)?)", re.I)


class _Points(NamedTuple):
    name: str
    intensities: FloatArray
    rates: FloatArray
    places: list[str]


def read_hazard_curve(path: str | os.PathLike[str]) -> xr.DataArray:
    """Read how often a year each intensity of shaking is exceeded.

    Parameters
    ----------
    path
        A CSV or Excel table. It has a column of PGA, PGV or Arias intensity with its unit, and one
        of annual rate, probability in so many years, or return period.

    Returns
    -------
    xarray.DataArray
        Rates per year, along `pga_g`, `pgv_cm_s` or `arias_m_s`.

    Examples
    --------
    >>> hazard = slidesim.read_hazard_curve("scenarios/hazard-curve.csv")
    """
    table = read_table(path)
    levels = {
        column: match
        for column, heading in enumerate(table.headings)
        if (match := _LEVEL.fullmatch(heading.text))
    }
    name, intensity, rates, places = (
        _in_row(table, levels) if len(levels) > 1 else _in_columns(table)
    )
    if (bad := np.flatnonzero((intensity <= 0) | np.isnan(rates))).size:
        raise InputError(
            f"{places[bad[0]]}: give an intensity above 0, with a rate of 0 or more, a return "
            "period above 0 or a probability from 0 to 1. For per cent, add (%) to the heading",
            code="bad-hazard-curve",
        )
    order = np.argsort(intensity)
    order = order[rates[order] > 0]
    if (bad := np.flatnonzero(rates[order][1:] > rates[order][:-1])).size or (
        bad := np.flatnonzero(np.diff(intensity[order]) == 0)
    ).size:
        raise InputError(
            f"{places[order[bad[0] + 1]]}: the rate of exceedance must fall as the intensity "
            "rises, with one row for each intensity",
            code="bad-hazard-curve",
        )
    order = order[np.isfinite(rates[order])]  # a probability that was rounded to 1 gives no rate
    if order.size < 2:
        raise InputError(
            f"{table.source}: a hazard curve needs two rows with rates above 0",
            code="bad-hazard-curve",
        )
    rate = variable(name, name, rates[order], Field("year-1", "annual rate of exceedance"))
    return xr.DataArray(rate, {name: intensity[order]}, name="annual_rate")


def hazard_attributes(curve: xr.DataArray) -> dict[str, str]:
    """The curve as a result stores it."""
    (name,) = curve.dims
    columns = {name: curve[name].values.tolist(), "annual_rate": curve.values.tolist()}
    return {"hazard_curve": json.dumps(columns)}


def _title(table: NumberTable) -> str:
    """The lines above the headings."""
    names = [heading.name for heading in table.headings]
    return " ; ".join(line for line in table.above if not all(name in line for name in names))


def _measure_in(text: str) -> str | None:
    words = plain_words(text)
    if re.search(_SPECTRAL, words):
        return None
    return next((name for name, pattern in _MEASURES.items() if re.search(pattern, words)), None)


def _in_row(table: NumberTable, levels: dict[int, re.Match[str]]) -> _Points:
    """A site's row, under headings that are intensities in g, cm/s for PGV, or m/s for Arias.

    OpenQuake writes `poe-0.1` over probabilities, and the USGS writes `0.1` over annual rates.
    """
    if len(table.values) > 1:
        raise InputError(
            f"{table.source}: holds the curves of {len(table.values):,} sites. Keep the headings "
            "and the row of one site",
            code="bad-hazard-curve",
        )
    title, file = _title(table), Path(table.source)
    stated = re.search(r"\bimt\W+([\w.()]+)", title, re.I)
    # The USGS names the measure only in the name of the file or of its folder.
    for text in [stated[1]] if stated else [title, file.stem, file.absolute().parent.name]:
        if (name := _measure_in(text)) or re.search(_SPECTRAL, plain_words(text)):
            break
    if name is None:
        raise InputError(
            f"{table.source}: nothing says that the curve is for PGA, PGV or Arias intensity. If "
            "it is, add a first line such as `# imt=PGA`",
            code="bad-hazard-curve",
        )
    is_probability = any(match[1] for match in levels.values())
    try:
        exposure = exposure_of("poe" if is_probability else "rate", title)
    except InputError:
        remedy = (
            "Add a first line such as `# investigation_time=50`"
            if is_probability
            else "Head probabilities like `poe-0.1`, or give annual rates with no other period"
        )
        raise InputError(
            f"{table.source}: the period of exposure is not clear. {remedy}",
            code="bad-hazard-curve",
        ) from None
    intensities = np.array([float(match[2].replace(",", ".")) for match in levels.values()])
    values = np.concatenate([table.column(column) for column in levels])
    places = [f"{table.place(0)}, column {match[0]}" for match in levels.values()]
    return _Points(name, intensities, exposure.annual_rates(values), places)


def _in_columns(table: NumberTable) -> _Points:
    column, name, size = _intensity_column(table)
    places = [table.place(row) for row in range(len(table.values))]
    return _Points(name, table.column(column) * size, _rates(table), places)


def _intensity_column(table: NumberTable) -> tuple[int, str, float]:
    title = _title(table)
    for column, heading in enumerate(table.headings):
        if kind_of(heading.text) or column in table.text:
            continue
        name, unit, words = _measure_in(heading.text), heading.unit, plain_words(heading.text)
        if name is None and re.search(_ANY_MEASURE, words) and not re.search(_SPECTRAL, words):
            name = _measure_in(title)
            if name is None and "ground" in words and not re.search(_SPECTRAL, plain_words(title)):
                name = "pga_g"
            if name and not unit and re.search(r"\bimt\b", title):
                return column, name, 1.0  # OpenQuake's units are ours
        if name == "pga_g":
            if (size := size_in_g(unit)) is None:
                raise InputError(
                    f"{table.source}: give `{heading.text}` a unit, such as (g)",
                    code="unit-unknown",
                )
            return column, name, size
        if name:
            if (size := _IN_M_S.get(unit.lower().replace("_", "/").replace("sec", "s"))) is None:
                raise InputError(
                    f"{table.source}: give `{heading.text}` a unit, (cm/s) or (m/s)",
                    code="unit-unknown",
                )
            return column, name, size / _IN_M_S["cm/s"] if name == "pgv_cm_s" else size
    raise InputError(
        f"{table.source}: no column is PGA, PGV or Arias intensity. {_HEADER}",
        code="bad-hazard-curve",
    )


def _rates(table: NumberTable) -> FloatArray:
    """Several columns must be one curve in several forms, or one of them must be the mean."""
    exposures, problems = dict[int, Exposure](), list[str]()
    for column, heading in enumerate(table.headings):
        try:
            if kind_of(heading.text):
                exposures[column] = exposure_of(heading.text, _title(table))
        except InputError as error:
            problems += error.within(table.source).problems
    if not exposures:
        absent = f"{table.source}: no column is a rate, a probability or a return period. {_HEADER}"
        raise InputError(*problems or [absent], code="bad-hazard-curve")
    names = {column: table.headings[column].text for column in exposures}
    means = [c for c in names if re.search(r"\b(mean|total)\b", plain_words(names[c]))]
    first, *others = means or names
    rates = _column_rates(table, first, exposures[first])
    for other in others:
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = np.abs(np.log(_column_rates(table, other, exposures[other]) / rates))
        # Tables round: 475 years often stands beside 0.002.
        if np.isfinite(gaps).any() and np.median(gaps[np.isfinite(gaps)]) > 0.1:
            raise InputError(
                f"{table.source}: `{names[first]}` and `{names[other]}` are different curves. "
                "Keep one of them",
                code="bad-hazard-curve",
            )
    return rates


def _column_rates(table: NumberTable, column: int, exposure: Exposure) -> FloatArray:
    cells = [re.fullmatch(r"(\d*[.,]?\d+) ?%", cell) for cell in table.text.get(column, [""])]
    if exposure.kind == "probability" and all(cells):
        values = np.array([float(cell[1].replace(",", ".")) for cell in cells if cell])
        return exposure._replace(per_cent=True).annual_rates(values)
    return exposure.annual_rates(table.column(column))
