"""What shakes a map: its records, and the intensity measures that vary over it."""

import glob
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from slidesim.analyses.map.geology import Layer
from slidesim.analyses.map.layers import LayerReader, about
from slidesim.core.errors import InputError
from slidesim.empirical import INPUTS, Model, model_named
from slidesim.gis.rasters import in_memory
from slidesim.gis.shakemap import ShakeMap, read_shakemap
from slidesim.gis.sheets import Block, Sheet, cellwise, greatest
from slidesim.scenario.motion_table import SCALING_KEYS, Motion
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking, load_shakings

_GREATEST_PGA_G = 4.5  # a little above any on record
_MEASURES = ("pga_g", "pgv_cm_s", "sa_g", "arias_m_s", "magnitude", "period_s")
_LOGARITHMS = {"pga_g": "ln(g)", "sa_g": "ln(g)", "pgv_cm_s": "ln(cm/s)", "arias_m_s": "ln(m/s)"}


class Event(NamedTuple):
    """One record, or one sequence of them."""

    motion: Motion | list[Motion]
    shakings: list[Shaking]


class GroundMotion(NamedTuple):
    events: list[Event]  # several for a suite, and none for a regression
    measures: dict[str, Layer]  # by the keys of `[map]`, such as `pga_g`
    regression: str | None


def read_ground_motion(reader: LayerReader) -> GroundMotion:
    table = reader.table
    model = None
    if table.regression is not None:
        with about("map.regression"):
            model = model_named(table.regression)
    wanted = ["pga_g"] if model is None else [key for key in model.inputs if key != "ky_g"]
    measures = {
        key: _measure(reader, key, given)
        for key in wanted
        if (given := getattr(table, key)) is not None
    }
    if model is not None:
        reader.note_unused(
            (k for k in _MEASURES if k not in wanted), f"{model.name} does not take it"
        )
    if table.shakemap is not None:
        with about("map.shakemap"):
            measures |= _from_shakemap(reader, wanted, measures, model)
    if table.pga_g is not None and "pga_g" in measures:
        _refuse_per_cent(measures["pga_g"])

    if model is None:
        return GroundMotion(_events(reader, scaled="pga_g" in measures), measures, None)
    if missing := [key for key in wanted if key not in measures]:
        raise InputError(
            *(f"{model.name} needs map.{key}, {INPUTS[key]}; add it" for key in missing)
        )
    if reader.scenario.motions:
        reader.warnings.append(f"[motion] is not used: {model.name} takes the place of a record.")
    return GroundMotion([], measures, model.name)


def _measure(reader: LayerReader, key: str, given: float | str) -> Layer:
    if str(given).lower().endswith((".xml", ".zip")):
        raise InputError(f"map.{key} takes a number or a raster; give {given} as map.shakemap")
    values, remedy = reader.number_or_raster(f"map.{key}", given), ""
    if key in _LOGARITHMS:
        remedy = (
            "If it holds natural logarithms, as ShakeMap 4's rasters do, give "
            f'units = "{_LOGARITHMS[key]}", or else nodata,'
        )
    reader.refuse(f"map.{key}", given, values, values < 0, "at least 0", remedy)
    return Layer(values, given)


def _refuse_per_cent(pga: Layer) -> None:
    if (peak := greatest(pga.values)) > _GREATEST_PGA_G:
        found, remedy = "is", f"write {peak / 100:.3g}"
        if isinstance(pga.values, Sheet):
            found, remedy = f"({pga.source}) reaches", 'give units = "%g" in [map.layer.pga_g]'
        raise InputError(
            f"map.pga_g {found} {peak:.4g}, more than any earthquake's PGA in g. Is it in per cent "
            f"of g (%g), or in cm/s² or m/s²? For per cent, {remedy}"
        )


def _from_shakemap(
    reader: LayerReader, wanted: list[str], given: dict[str, Layer], model: Model | None
) -> dict[str, Layer]:
    table = reader.table
    name = str(table.shakemap)
    medians = spreads = read_shakemap(reader.path(name))
    reader.add_side_files(name, medians.side_files)
    if table.shakemap_uncertainty is not None:
        spreads = read_shakemap(reader.path(table.shakemap_uncertainty))
        reader.add_side_files(table.shakemap_uncertainty, spreads.side_files)
        if medians.event and spreads.event not in ("", medians.event):
            reader.warnings.append(
                f"{name} is of event {medians.event}, but its uncertainty of {spreads.event}."
            )
        if not table.shakemap_sigma:
            reader.warnings.append(
                "The ShakeMap's uncertainty has no effect with no shakemap_sigma."
            )

    def on_grid(shakemap: ShakeMap, column: str) -> Any:
        raster = in_memory(shakemap.field(column), shakemap.grid)
        with about(shakemap.path):
            values = reader.onto_grid(raster, shakemap.path.name)
        reader.refuse(column, shakemap.path, values, values < 0, "at least 0")
        return values

    def field(column: str) -> Any:
        values = on_grid(medians, column)
        if table.shakemap_sigma:
            values = values * np.exp(table.shakemap_sigma * on_grid(spreads, f"STD{column}"))
        return values

    found = {}
    for key in (key for key in wanted if key not in given):
        if key in ("pga_g", "pgv_cm_s"):
            found[key] = field(key[:3].upper())
        elif key == "magnitude" and medians.magnitude is not None:
            found[key] = medians.magnitude
        elif key == "sa_g" and model and model.sa_period_ratio and "period_s" in given:
            period = model.sa_period_ratio * given["period_s"].values
            found[key] = _spectral(medians, period, field)
    if not found:
        reader.note_unused(["shakemap"], "it gives nothing that the regression lacks")
    elif found.keys() == {"magnitude"}:
        reader.note_unused(["shakemap_sigma"], "only the ShakeMap's magnitude is used")
    return {key: Layer(values, name) for key, values in found.items()}


def _spectral(shakemap: ShakeMap, period: Any, field: Any) -> Any:
    """Sa between the ShakeMap's periods, linear in the logarithms. The PGA stands at 0.01 s."""
    columns = dict(sorted({0.01: "PGA", **shakemap.periods}.items()))
    if greatest(period) > max(columns):
        raise InputError(
            f"the model needs Sa at {greatest(period):.3g} s, but the ShakeMap ends at "
            f"{max(columns):g} s. Give map.sa_g"
        )
    spectral = 1.0
    for weights, column in zip(np.eye(len(columns)), columns.values(), strict=True):
        share = cellwise(partial(_share, list(columns), weights), period)
        if greatest(share) > 0:
            spectral = spectral * field(column) ** share
    return spectral


def _share(periods: list[float], weights: Block, period: Block) -> Block:
    return np.interp(np.log(np.maximum(period, 0.01)), np.log(periods), weights).astype(np.float32)


def _events(reader: LayerReader, *, scaled: bool) -> list[Event]:
    scenario = reader.scenario
    names = _suite(scenario)
    if names is None and not scenario.motions:
        raise InputError("a map needs a [motion] table, map.suite or map.regression; add one")
    for motion in scenario.motions if scaled else ():
        for key in motion.given(*SCALING_KEYS):
            raise InputError(
                f"the map scales the record to each cell's PGA, so motion.{key} has no place; "
                "remove it, or remove map.pga_g and map.shakemap"
            )
    motions: list[Any] = [scenario.motion]
    if names is not None:
        if len(scenario.motions) > 1:
            raise InputError("a suite does not go with a sequence; keep one [motion] table")
        with about("map.suite"):
            for name in names:
                reader.path(name)
        cleared = dict.fromkeys(("north", "east", "vertical", "record"))
        base = scenario.motions[0] if scenario.motions else Motion(file=names[0])
        motions = [base.model_copy(update={**cleared, "file": name}) for name in names]

    events, problems = [], list[str]()
    for motion in motions:
        try:
            events.append(
                Event(motion, load_shakings(scenario.model_copy(update={"motion": motion})))
            )
        except InputError as error:
            problems += (text.removeprefix(f"{scenario.source}: ") for text in error.problems)
    if problems:
        raise InputError(*problems)
    reader.warnings += (text for event in events for s in event.shakings for text in s.warnings)
    return events


def _suite(scenario: Scenario) -> list[str] | None:
    """The suite's files, from `map.suite` or from a sweep over `motion.file`."""
    assert scenario.map is not None
    vary = dict(scenario.sweep.vary) if scenario.sweep else {}
    swept = vary.pop("motion.file", None)
    if vary or (swept is not None and scenario.map.suite is not None):
        raise InputError(
            f"a map cannot vary {next(iter(vary), 'motion.file')}; remove [sweep]. For several "
            "records give map.suite, and otherwise make a map for each value with --set"
        )
    given: Any = swept if scenario.map.suite is None else scenario.map.suite
    if given is None:
        return None
    names = []
    for pattern in map(str, given if isinstance(given, list) else [given]):
        found = [pattern]
        if "\0" not in pattern and not scenario.path(pattern).is_file():
            wild = pattern.replace("\\", "/")  # Path.glob takes no absolute pattern
            matches = glob.glob(wild, root_dir=scenario.folder, recursive=True)  # noqa: PTH207
            found = sorted(name for name in matches if scenario.path(name).is_file()) or found
        names += found
    if not names:
        raise InputError("map.suite is an empty list; name at least one record")
    return list(dict.fromkeys(names))
