"""A map in numbers and in words, for the terminal, the figures and the report."""

import numpy as np
import xarray as xr

from slidesim.core.units import CM, GRAVITY
from slidesim.gis.sheets import cellwise, greatest
from slidesim.results.map_areas import Columns
from slidesim.results.map_classes import class_areas
from slidesim.results.map_layers import bands_of, cell_areas, labels_of, sheet_of
from slidesim.results.number_text import length_text
from slidesim.results.stored import stored_scenario

TextTable = tuple[list[str], list[list[str]]]


def status_counts(dataset: xr.Dataset) -> dict[str, int]:
    """How many cells have each outcome."""
    names = dataset["status"].attrs["flag_meanings"].split()
    blocks = (block for _, block in sheet_of(dataset["status"]).blocks())
    counts = np.sum(
        [[np.count_nonzero(b == code) for code in range(len(names))] for b in blocks], 0
    )
    return dict(zip(names, counts.tolist(), strict=True))


def area_text(km2: float) -> str:
    if km2 >= 100:
        return f"{km2:,.0f}"
    return np.format_float_positional(km2, precision=3, fractional=False, trim="-")


def share_text(share: float) -> str:
    return "< 0.1 %" if 0 < share < 0.0005 else f"{100 * share:.1f} %"


def class_rows(dataset: xr.Dataset) -> TextTable:
    """Area by class, of a map or of a difference."""
    by_class = class_areas(dataset).sum("zone")
    total, name = float(by_class.sum()) or 1.0, by_class.dims[0]
    rows = [
        [str(label), area_text(area), share_text(area / total)]
        for label, area in zip(by_class[name].values, by_class.values, strict=True)
    ]
    return ["Change" if name == "change" else "Class", "Area (km²)", "Share"], rows


def map_tables(dataset: xr.Dataset) -> list[tuple[list[str] | None, list[list[str]]]]:
    """What the terminal and the report both show."""
    zoned = "zone" in dataset and len(labels_of(dataset["zone"])) > 1
    by_zone = [_zone_rows(dataset)] if zoned else []
    return [(None, map_facts(dataset)), class_rows(dataset), *by_zone]


def _zone_rows(dataset: xr.Dataset) -> TextTable:
    table = class_areas(dataset)
    rows = [
        [str(zone), *map(area_text, row), area_text(row.sum())]
        for zone, row in zip(table["zone"].values, table.values, strict=True)
    ]
    return ["Zone (km²)", *map(str, table[table.dims[1]].values), "all"], rows


def worst_rows(worst: Columns) -> TextTable:
    """The rows of `worst_of`, with the place of each area's worst cell."""
    rows = [
        [
            str(number),
            zone,
            area_text(area / 1e4),
            area_text(collapse / 1e4),
            "" if np.isnan(slip) else length_text(slip),
            f"{x:.8g}, {y:.8g}",
        ]
        for number, zone, _, area, collapse, _, slip, x, y in zip(*worst.values(), strict=True)
    ]
    header = ["Area", "Zone", "Size (ha)", "Collapse (ha)", "Greatest slip", "Worst cell (x, y)"]
    return header, rows


def strength_text(dataset: xr.Dataset) -> str:
    """What sets a baseline apart, and nothing for any other map."""
    baseline = stored_scenario(dataset)[0]["map"].get("baseline")
    return f"joints held at their {baseline} strength" if baseline else ""


def map_facts(dataset: xr.Dataset) -> list[list[str]]:
    """Rows of a name and its value."""
    rows, columns = dataset.sizes["y"], dataset.sizes["x"]
    cells = sum(status_counts(dataset).values())
    facts = [
        ["Grid", f"{rows:,} rows × {columns:,} columns, {cells:,} cells with data"],
        ["CRS", _crs_name(dataset) or "none"],
        ["Shaking", dataset.attrs["shaking"]],
    ]
    if "bedding" in dataset.attrs:
        facts.append(["Bedding", dataset.attrs["bedding"]])
    if held := strength_text(dataset):
        facts.append(["Strength", held])
    if span := _pga_range_g(dataset):
        facts.append(["PGA", " to ".join(dict.fromkeys(f"{end:.3g}" for end in span)) + " g"])
    return [*facts, ["Largest finite slip", length_text(_largest_slip(dataset))]]


def _crs_name(dataset: xr.Dataset) -> str | None:
    system = dataset["crs"].attrs
    name: str | None = system.get("projected_crs_name", system.get("geographic_crs_name"))
    return name


def _pga_range_g(dataset: xr.Dataset) -> list[float] | None:
    if "pga" not in dataset:
        return None
    pga = sheet_of(dataset["pga"])
    return [-greatest(-pga) / GRAVITY, greatest(pga) / GRAVITY]


def _largest_slip(dataset: xr.Dataset) -> float:
    slips = sheet_of(dataset["permanent_displacement"])
    return greatest(cellwise(lambda slip: np.where(np.isfinite(slip), np.abs(slip), 0), slips))


def map_document(dataset: xr.Dataset) -> dict[str, object]:
    """All that the facts, the tables and the finding say, as plain values."""
    counts, areas = status_counts(dataset), class_areas(dataset)
    cases, by_class = sum(counts.values()), areas.sum("zone").to_series()
    total = float(by_class.sum())
    return {
        "title": dataset.attrs["title"],
        "rows": dataset.sizes["y"],
        "columns": dataset.sizes["x"],
        "cases": cases,
        "status_counts": counts,
        "cells_without_data": dataset["status"].size - cases,
        "crs": _crs_name(dataset),
        "shaking": dataset.attrs["shaking"],
        "baseline": stored_scenario(dataset)[0]["map"].get("baseline"),
        "pga_range_g": _pga_range_g(dataset),
        "largest_finite_displacement_m": _largest_slip(dataset),
        "limits_cm": np.ravel(dataset["hazard_class"].attrs["limits_cm"]),
        "total_area_km2": total,
        "area_km2": by_class.to_dict(),
        "area_share": (by_class / (total or 1.0)).to_dict(),
        "zone_area_km2": {
            row["zone"].item(): row.to_series().to_dict() | {"all": float(row.sum())}
            for row in areas
        },
        "expected_area_km2_by_limit": _expected_areas(dataset),
        "finding": map_finding(dataset),
    }


def map_finding(dataset: xr.Dataset) -> str:
    """The map in a sentence or two."""
    by_class = class_areas(dataset).sum("zone").values
    total, (greatest, runaway, unstable) = by_class.sum(), by_class[-3:]
    limit = np.ravel(dataset["hazard_class"].attrs["limits_cm"])[-1]

    def amount(km2: float) -> str:
        return f"{area_text(km2)} km² ({share_text(km2 / total)})" if km2 else "none"

    start = f"Of {area_text(total)} km², "
    if by_class[0] == total:
        return f"{start}none can slide: no hillside faces down the dip and undercuts the bedding."
    parts = [f"{amount(greatest)} slides {limit:g} cm or more and comes to rest"]
    parts += [f"{amount(runaway)} runs away"] if runaway else []
    parts += [f"{amount(unstable)} is unstable with no shaking"] if unstable else []
    if len(parts) == 1:
        parts.append("none collapses")
    text = f"{start}{', '.join(parts[:-1])}, and {parts[-1]}"
    if not (expected := _expected_areas(dataset)):
        return f"{text}."
    return (
        f"{text}, at each cell's median. On average over the samples, "
        f"{amount(expected['collapse'])} collapses."
    )


def _expected_areas(dataset: xr.Dataset) -> dict[str, float] | None:
    """For a map of samples: the mean km² that reach each limit, and that collapse."""
    if "collapse_probability" not in dataset:
        return None
    names = [f"≥ {limit / CM:g} cm" for limit in dataset["limit"].values]
    chances = dict(zip(names, bands_of(dataset["exceedance_probability"]), strict=True))
    chances["collapse"], areas = sheet_of(dataset["collapse_probability"]), cell_areas(dataset)
    return {
        name: sum(float(np.nansum(p * areas[rows], dtype=float)) for rows, p in one.blocks()) / 1e6
        for name, one in chances.items()
    }


def difference_finding(difference: xr.Dataset) -> str:
    _, less, more, _, there, here = map(area_text, class_areas(difference).sum("zone").values)
    return (
        f"Against the other map, {more} km² slides further and {less} km² less far; {here} km² "
        f"collapses only here, and {there} km² only there."
    )


def score_finding(score: xr.Dataset) -> str:
    left_out = int(score["left_out"])
    return (
        f"Ranked by {score.attrs['by'].replace('_', ' ')}, {int(score['landslides']):,} landslide "
        f"points or cells of {score.attrs['inventory']} against {int(score['stable']):,} stable "
        f"ones give an area under the ROC curve of {float(score['area_under_curve']):.3f}, where "
        "chance gives 0.5."
    ) + (f" {left_out:,} more lie off the map or on cells with no data." if left_out else "")
