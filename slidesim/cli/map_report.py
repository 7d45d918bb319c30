"""What `report` works out from a stored map."""

from pathlib import Path

import numpy as np
import xarray as xr

from slidesim.core.errors import InputError
from slidesim.present import map_summary
from slidesim.present.figures.map import difference_figure, roc_figure
from slidesim.present.report import Contents, Section, contents_of
from slidesim.results.inventory import PREDICTORS, inventory_scores
from slidesim.results.map_classes import classify_map, map_failure_probability, require_map
from slidesim.results.map_difference import map_difference
from slidesim.results.stored import open_result


def map_contents(
    dataset: xr.Dataset,
    limits_cm: list[str] | None,
    compare: Path | None,
    inventory: Path | None,
    inventory_crs: str | None,
    inventory_layer: str | None,
) -> Contents:
    if limits_cm:
        dataset = classify_map(dataset, _numbers(limits_cm))
    more = [_failure(dataset)]
    if compare:
        more.append(_comparison(dataset, compare))
    if inventory:
        more.append(_score(dataset, inventory, inventory_crs, inventory_layer))
    finding, sections = contents_of(dataset)
    sections[0] = sections[0]._replace(numbers={"area_km2": _areas(dataset)})
    return Contents(finding, sections + more)


def _numbers(texts: list[str]) -> list[float]:
    try:
        return [float(part) for text in texts for part in text.split(",") if part]
    except ValueError:
        raise InputError(f"--limits-cm {' '.join(texts)}: give numbers, such as 1 5 15") from None


def _failure(dataset: xr.Dataset) -> Section:
    chance = map_failure_probability(dataset)
    areas = dataset["cell_area"].values.astype(np.float32).reshape(len(chance), -1)
    expected = float(np.nansum(chance.values * areas, dtype=float))
    text = (
        f"Apart from the collapses, the probability of failure adds up to an expected "
        f"{map_summary.area_text(expected / 1e6)} km² of landslides. {chance.attrs['comment']}"
    )
    return Section("Probability of failure", text, numbers={"expected_area_km2": expected / 1e6})


def _score(dataset: xr.Dataset, inventory: Path, crs: str | None, layer: str | None) -> Section:
    names = [name for name in PREDICTORS if name in dataset]
    scores = inventory_scores(dataset, inventory, names, crs, layer)
    areas = {score.attrs["by"]: float(score["area_under_curve"]) for score in scores}
    text = (
        f"{map_summary.score_finding(scores[0])} On the same cells, the terrain's slope alone "
        f"gives {areas['terrain_slope']:.3f}"
    )
    text += f", and the PGA alone {areas['pga']:.3f}." if "pga" in areas else "."
    numbers = {
        "scores": dict.fromkeys(PREDICTORS) | areas,
        "inventory": {name: int(scores[0][name]) for name in ("landslides", "stable", "left_out")},
    }
    return Section("Score against the inventory", text, (), {"roc": roc_figure(*scores)}, numbers)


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
        {"change_area_km2": _areas(difference)},
    )


def _areas(dataset: xr.Dataset) -> dict[str, float]:
    areas = map_summary.class_areas(dataset).sum("zone")
    return dict(zip(areas[areas.dims[0]].values.tolist(), areas.values.tolist(), strict=True))
