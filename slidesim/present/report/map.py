"""The sections that only a map's report has."""

from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.present import map_summary
from slidesim.present.figures.map import difference_figure
from slidesim.present.report.contents import Section
from slidesim.results.map_classes import map_failure_probability, require_map
from slidesim.results.map_difference import map_difference


def failure(dataset: xr.Dataset) -> Section:
    chance = map_failure_probability(dataset)
    areas = dataset["cell_area"].values.astype(np.float32).reshape(len(chance), -1)
    expected = float(np.nansum(chance.values * areas, dtype=float))
    text = (
        f"Apart from the collapses, the probability of failure adds up to an expected "
        f"{map_summary.area_text(expected / 1e6)} km² of landslides. {chance.attrs['comment']}"
    )
    numbers = {"area_km2": _areas(dataset), "expected_area_km2": expected / 1e6}
    return Section("Probability of failure", text, numbers=numbers)


def comparison(dataset: xr.Dataset, other: xr.Dataset, path: Path | None) -> Section:
    name = path.as_posix() if path else other.attrs.get("title", "the other map")
    try:
        require_map(other)
        difference = map_difference(dataset, other)
    except InputError as error:
        raise error.within(path or name) from None
    return Section(
        f"Against {name}",
        map_summary.difference_finding(difference),
        [map_summary.class_rows(difference)],
        {"difference": difference_figure(difference)},
        {"change_area_km2": _areas(difference)},
    )


def _areas(dataset: xr.Dataset) -> dict[str, float]:
    areas = map_summary.class_areas(dataset).sum("zone")
    return dict(zip(areas[areas.dims[0]].values.tolist(), areas.values.tolist(), strict=True))
