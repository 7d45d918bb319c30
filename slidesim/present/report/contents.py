"""What the report of each kind of result shows: its finding, its tables and its figures."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from slidesim.present import run_summary as run
from slidesim.present import selection_summary as selection
from slidesim.present import sweep_summary as sweep
from slidesim.present import variant_summary as variants
from slidesim.present.map_summary import map_finding, map_tables
from slidesim.present.shear_summary import shear_finding, shear_rows
from slidesim.present.suite_summary import checking_tables
from slidesim.present.threshold_summary import threshold_finding, threshold_tables

if TYPE_CHECKING:
    from slidesim.present.report.viewer import Viewer

TextTable = tuple[Sequence[str] | None, Sequence[Sequence[str]]]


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


def summary_of(result: xr.Dataset) -> tuple[str, list[TextTable]]:
    """The finding, and the tables under it."""
    tables: list[TextTable]
    match result.attrs["slidesim_kind"]:
        case "run":
            tables = [*run.run_tables(result)]
            if result.sizes.get("variant", 0) > 1:
                tables.append(variants.choice_rows(result))
            if "model" in result.dims:
                tables.append(run.estimate_rows(result))
            return f"{run.run_finding(result)} {variants.range_finding(result)}".strip(), tables
        case "sensitivity":
            return variants.sensitivity_finding(result), [*variants.sensitivity_tables(result)]
        case "sweep":
            tables = [(None, sweep.sweep_facts(result)), *sweep.sweep_tables(result)]
            return sweep.sweep_finding(result), [*tables, *checking_tables(result)]
        case "threshold":
            return threshold_finding(result), [*threshold_tables(result)]
        case "map":
            return map_finding(result), [*map_tables(result)]
        case "shear":
            return shear_finding(result), [shear_rows(result)]
    tables = [(None, selection.selection_facts(result))]
    tables += [selection.record_rows(result), selection.check_rows(result)]
    if unreadable := selection.unreadable_files(result):
        tables.append((["File passed over", "Reason"], list(unreadable.items())))
    return selection.selection_finding(result), tables
