"""What `report` works out from a stored map."""

from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.core.stored import open_result
from slidesim.maps.classes import classify_map, map_failure_probability, require_map
from slidesim.maps.comparison import map_difference
from slidesim.maps.inventory import inventory_score
from slidesim.output import map_summary
from slidesim.output.figures.map import difference_figure, roc_figure
from slidesim.output.report import Contents, Section, contents_of


def map_contents(
    dataset: xr.Dataset,
    limits_cm: list[str] | None,
    compare: Path | None,
    inventory: Path | None,
    inventory_crs: str | None,
) -> Contents:
    if limits_cm:
        dataset = classify_map(dataset, _numbers(limits_cm))
    more = [_failure(dataset)]
    if compare:
        more.append(_comparison(dataset, compare))
    if inventory:
        more.append(_score(dataset, inventory, inventory_crs))
    finding, sections = contents_of(dataset)
    return Contents(finding, sections + more)


def _numbers(texts: list[str]) -> list[float]:
    try:
        return [float(part) for text in texts for part in text.split(",") if part]
    except ValueError:
        raise InputError(f"--limits-cm {' '.join(texts)}: give numbers, such as 1 5 15") from None


def _failure(dataset: xr.Dataset) -> Section:
    chance = map_failure_probability(dataset)
    expected = float(np.nansum(chance.values, axis=1, dtype=float) @ dataset["cell_area"].values)
    text = (
        f"Apart from the collapses, the probability of failure adds up to an expected "
        f"{map_summary.area_text(expected / 1e6)} km² of landslides. {chance.attrs['comment']}"
    )
    return Section("Probability of failure", text)


def _score(dataset: xr.Dataset, inventory: Path, crs: str | None) -> Section:
    score = inventory_score(dataset, inventory, crs=crs)
    slope = inventory_score(dataset, inventory, by="terrain_slope", crs=crs)["area_under_curve"]
    text = f"{map_summary.score_finding(score)} The terrain's slope alone gives {float(slope):.3f}."
    return Section("Score against the inventory", text, (), {"roc": roc_figure(score)})


def _comparison(dataset: xr.Dataset, path: Path) -> Section:
    other = open_result(path)
    try:
        require_map(other)
        difference = map_difference(dataset, other)
    except InputError as error:
        raise error.within(path) from None
    return Section(
        f"Against {path.as_posix()}",
        map_summary.difference_finding(difference),
        [map_summary.class_rows(difference)],
        {"difference": difference_figure(difference)},
    )
