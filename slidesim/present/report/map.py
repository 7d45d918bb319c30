"""The sections that only a map's report has."""

from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.core.errors import within
from slidesim.present import map_summary
from slidesim.present.figures.map import difference_figure
from slidesim.present.report.contents import Section
from slidesim.results.map_areas import connected_areas, outline_limit_cm, worst_of
from slidesim.results.map_classes import class_areas, map_failure_probability
from slidesim.results.map_difference import map_difference
from slidesim.results.map_layers import cell_areas, require_map, sheet_of

_WORST = 10


def worst_areas(dataset: xr.Dataset) -> Section:
    header, rows = map_summary.worst_rows(
        worst_of(connected_areas(dataset, outlines=False), _WORST)
    )
    over = f"{outline_limit_cm(dataset):g} cm or more"
    if not rows:
        return Section("Worst areas", f"No ground slides {over} or collapses.")
    text = (
        f"Cells that slide {over}, or collapse, form an area where they share an edge. The worst "
        "areas are those with the most ground that collapses, and after them the largest."
    )
    return Section("Worst areas", text, [(header, rows)])


def failure(dataset: xr.Dataset) -> Section:
    chance = map_failure_probability(dataset)
    areas = sheet_of(chance) * cell_areas(dataset)
    expected = sum(float(np.nansum(block, dtype=float)) for _, block in areas.blocks())
    text = (
        f"Apart from the collapses, the probability of failure adds up to an expected "
        f"{map_summary.area_text(expected / 1e6)} km² of landslides. {chance.attrs['comment']}"
    )
    numbers = {"area_km2": _areas(dataset), "expected_area_km2": expected / 1e6}
    return Section("Probability of failure", text, numbers=numbers)


def comparison(dataset: xr.Dataset, other: xr.Dataset, path: Path | None) -> Section:
    name = path.as_posix() if path else other.attrs.get("title", "the other map")
    with within(path or name):
        require_map(other)
        difference = map_difference(dataset, other)
    return Section(
        f"Against {name}",
        map_summary.difference_finding(difference),
        [map_summary.class_rows(difference)],
        {"difference": difference_figure(difference)},
        {"change_area_km2": _areas(difference)},
    )


def _areas(dataset: xr.Dataset) -> dict[str, float]:
    areas = class_areas(dataset).sum("zone")
    return dict(zip(areas[areas.dims[0]].values.tolist(), areas.values.tolist(), strict=True))
