"""What the report of each kind of result shows: its finding, its tables and its figures."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from slidesim.present import map_summary, shear_summary, sweep_summary
from slidesim.present import run_summary as summary
from slidesim.present.figures import figures_of

TextTable = tuple[Sequence[str] | None, Sequence[Sequence[str]]]


class Section(NamedTuple):
    heading: str
    text: str = ""
    tables: Sequence[TextTable] = ()
    figures: Mapping[str, Figure] = {}
    numbers: Mapping[str, object] = {}  # those of the text, for programs


class Contents(NamedTuple):
    finding: str
    sections: list[Section]


def contents_of(dataset: xr.Dataset) -> Contents:
    finding, tables = _KINDS[dataset.attrs["slidesim_kind"]](dataset)
    return Contents(finding, [Section("Results", "", tables, figures_of(dataset))])


def _run(result: xr.Dataset) -> tuple[str, list[TextTable]]:
    tables: list[TextTable] = [(None, summary.run_facts(result)), summary.run_rows(result)]
    if "model" in result.dims:
        tables.append(summary.estimate_rows(result))
    return summary.run_finding(result), tables


def _sweep(study: xr.Dataset) -> tuple[str, list[TextTable]]:
    tables: list[TextTable] = [(None, sweep_summary.sweep_facts(study))]
    return sweep_summary.sweep_finding(study), [*tables, *sweep_summary.sweep_tables(study)]


def _map(dataset: xr.Dataset) -> tuple[str, list[TextTable]]:
    tables: list[TextTable] = [(None, map_summary.map_facts(dataset))]
    tables += filter(None, (map_summary.class_rows(dataset), map_summary.zone_rows(dataset)))
    return map_summary.map_finding(dataset), tables


def _shear(dataset: xr.Dataset) -> tuple[str, list[TextTable]]:
    return shear_summary.shear_finding(dataset), [shear_summary.shear_rows(dataset)]


_KINDS = {"run": _run, "sweep": _sweep, "map": _map, "shear": _shear}
