"""What the report of each kind of result shows: its finding, its tables and its figures."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from slidesim.present import (
    map_summary,
    selection_summary,
    shear_summary,
    suite_summary,
    sweep_summary,
    threshold_summary,
    variant_summary,
)
from slidesim.present import run_summary as summary

if TYPE_CHECKING:
    from slidesim.present.report.viewer import Viewer

TextTable = tuple[Sequence[str] | None, Sequence[Sequence[str]]]
Summary = tuple[str, list[TextTable]]  # the finding, and the tables under it


class Section(NamedTuple):
    heading: str
    text: str = ""
    tables: Sequence[TextTable] = ()
    figures: Mapping[str, Figure] = {}
    numbers: Mapping[str, object] = {}  # those of the text, for programs
    viewer: "Viewer | None" = None


class Contents(NamedTuple):
    finding: str
    sections: list[Section]


def of_run(result: xr.Dataset) -> Summary:
    tables: list[TextTable] = [*summary.run_tables(result)]
    if result.sizes.get("variant", 0) > 1:
        tables.append(variant_summary.choice_rows(result))
    if "model" in result.dims:
        tables.append(summary.estimate_rows(result))
    return f"{summary.run_finding(result)} {variant_summary.range_finding(result)}".strip(), tables


def of_sensitivity(study: xr.Dataset) -> Summary:
    return variant_summary.sensitivity_finding(study), [*variant_summary.sensitivity_tables(study)]


def of_sweep(study: xr.Dataset) -> Summary:
    tables: list[TextTable] = [(None, sweep_summary.sweep_facts(study))]
    tables += sweep_summary.sweep_tables(study)
    return sweep_summary.sweep_finding(study), [*tables, *suite_summary.checking_tables(study)]


def of_threshold(result: xr.Dataset) -> Summary:
    return threshold_summary.threshold_finding(result), [
        *threshold_summary.threshold_tables(result)
    ]


def of_map(dataset: xr.Dataset) -> Summary:
    tables: list[TextTable] = [(None, map_summary.map_facts(dataset))]
    tables += filter(None, (map_summary.class_rows(dataset), map_summary.zone_rows(dataset)))
    return map_summary.map_finding(dataset), tables


def of_shear(dataset: xr.Dataset) -> Summary:
    return shear_summary.shear_finding(dataset), [shear_summary.shear_rows(dataset)]


def of_selection(suite: xr.Dataset) -> Summary:
    tables: list[TextTable] = [(None, selection_summary.selection_facts(suite))]
    tables += [selection_summary.record_rows(suite), selection_summary.check_rows(suite)]
    if unreadable := selection_summary.unreadable_files(suite):
        tables.append((["File passed over", "Reason"], list(unreadable.items())))
    return selection_summary.selection_finding(suite), tables
