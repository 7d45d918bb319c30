"""What shakes a map: its records, and the intensity measures that vary over it."""

from functools import cache, partial
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from slidesim.analyses.map.earthquake import Fields, earthquake_fields, earthquake_text
from slidesim.analyses.map.geology import Layer
from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.records import Event, read_events
from slidesim.analyses.map.samples import SIGMA, SPREAD
from slidesim.analyses.sweep.sampling import draw
from slidesim.core.errors import InputError, within
from slidesim.empirical import INPUTS, Model, model_named
from slidesim.gis.rasters import in_memory
from slidesim.gis.shakemap import read_shakemap
from slidesim.gis.sheets import Block, Cells, Sheet, cellwise, greatest
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.map_vary import varied_key
from slidesim.scenario.sweep_table import Sweep

MEASURES = ("pga_g", "pgv_cm_s", "sa_g", "arias_m_s", "magnitude", "period_s", "mean_period_s")

_GREATEST_PGA_G = 4.5  # a little above any on record
_LOGARITHMS = {"pga_g": "ln(g)", "sa_g": "ln(g)", "pgv_cm_s": "ln(cm/s)", "arias_m_s": "ln(m/s)"}


class GroundMotion(NamedTuple):
    events: list[Event]  # several for a suite, and none for a regression
    measures: dict[str, Layer]  # by the keys of `[map]`, such as `pga_g`
    regression: str | None


def read_ground_motion(reader: LayerReader) -> GroundMotion:
    table = reader.table
    model = None
    if table.regression is not None:
        with within("map.regression"):
            model = model_named(table.regression)
    wanted = ["pga_g"] if model is None else [key for key in model.inputs if key != "ky_g"]
    measures = {
        key: _measure(reader, key, given)
        for key in wanted
        if (given := getattr(table, key)) is not None
    }
    if model is not None:
        unused = (key for key in MEASURES if key not in wanted)
        reader.note_unused(unused, f"{model.name} does not take it")
    measures = {key: one for key, one in _sampled(table).items() if key in wanted} | measures
    if table.shakemap is not None:
        with within("map.shakemap"):
            fields = _shakemap_fields(reader, table.shakemap)
            measures |= _supplied(reader, "shakemap", fields, wanted, measures, model)
    elif table.earthquake is not None:
        fields = earthquake_fields(reader, table.earthquake)
        measures |= _supplied(reader, "earthquake", fields, wanted, measures, model)
    if table.pga_g is not None and "pga_g" in measures:
        _refuse_per_cent(measures["pga_g"])

    if model is None:
        return GroundMotion(read_events(reader, scaled="pga_g" in measures), measures, None)
    if missing := [key for key in wanted if key not in measures]:
        raise InputError(
            *(f"{model.name} needs map.{key}, {INPUTS[key]}; add it" for key in missing),
            code="key-missing",
        )
    if reader.scenario.motions:
        reader.warn(
            "idle-table", f"[motion] is not used: {model.name} takes the place of a record."
        )
    return GroundMotion([], measures, model.name)


def shaking_text(table: MapLayers, motion: GroundMotion) -> str:
    """What shook the map, for its figures and its report."""
    events, measures, regression = motion
    sigma = f" at {table.shakemap_sigma:+g} σ" * bool(table.shakemap_sigma)
    pga, source = measures.get("pga_g", Layer(0.0))
    source = PurePath(str(table.shakemap or source)).name
    source = source if table.earthquake is None else earthquake_text(table.earthquake)
    if regression is not None:
        text = f"median of the regression {regression}"
        text += f", with {source}{sigma}" if table.shakemap or table.earthquake else ""
    else:
        text = ", then ".join(shaking.name for shaking in events[0].shakings)
        text = f"median of {len(events)} records" if len(events) > 1 else text
        if "pga_g" in measures:
            target = f"the PGA of {source}{sigma}" if isinstance(pga, Sheet) else f"{pga:g} g"
            text += f", scaled to {'a sampled PGA' if 'pga_g' in _sampled(table) else target}"
    return text + f"; median of {table.samples} samples" * bool(table.vary)


def _measure(reader: LayerReader, key: str, given: float | str) -> Layer:
    if str(given).lower().endswith((".xml", ".zip")):
        raise InputError(
            f"map.{key} takes a number or a raster; give {given} as map.shakemap",
            code="bad-value",
            key=f"map.{key}",
        )
    values, remedy = reader.number_or_raster(f"map.{key}", given), ""
    if key in _LOGARITHMS:
        remedy = (
            "If it holds natural logarithms, as ShakeMap 4's rasters do, give "
            f'units = "{_LOGARITHMS[key]}", or else nodata,'
        )
    reader.refuse(f"map.{key}", given, values, values < 0, "at least 0", remedy)
    return Layer(values, given)


def _sampled(table: MapLayers) -> dict[str, Layer]:
    """The median of each measure that a distribution gives for the whole map."""
    medians = {}
    for written, distribution in table.vary.items():
        zone, owner, name, how = varied_key(written)
        if name in MEASURES and owner in ("", "map") and not (zone or how):
            samples = draw(Sweep(vary={name: distribution}, samples=1024))[name]
            medians[name] = Layer(float(np.median(samples)), f'map.vary."{written}"')
    return medians


def _refuse_per_cent(pga: Layer) -> None:
    if (peak := greatest(pga.values)) > _GREATEST_PGA_G:
        found, remedy = "is", f"write {peak / 100:.3g}"
        if isinstance(pga.values, Sheet):
            found, remedy = f"({pga.source}) reaches", 'give units = "%g" in [map.layer.pga_g]'
        raise InputError(
            f"map.pga_g {found} {peak:.4g}, more than any earthquake's PGA in g. Is it in per cent "
            f"of g (%g), or in cm/s² or m/s²? For per cent, {remedy}",
            code="unlikely-pga",
            key="map.pga_g",
        )


def _samples_sigma(table: MapLayers) -> bool:
    return any(varied_key(written).name == SIGMA for written in table.vary)


def _shakemap_fields(reader: LayerReader, name: str) -> Fields:
    table = reader.table
    medians = spreads = read_shakemap(reader.path(name))
    reader.add_side_files(name, medians.side_files)
    if table.shakemap_uncertainty is not None:
        spreads = read_shakemap(reader.path(table.shakemap_uncertainty))
        reader.add_side_files(table.shakemap_uncertainty, spreads.side_files)
        if medians.event and spreads.event not in ("", medians.event):
            text = f"{name} is of event {medians.event}, but its uncertainty of {spreads.event}."
            reader.warn("different-events", text)
        if not table.shakemap_sigma and not _samples_sigma(table):
            text = "The ShakeMap's uncertainty has no effect with no shakemap_sigma."
            reader.warn("idle-key", text)

    @cache
    def read(column: str) -> Cells:
        shakemap = spreads if column.startswith("STD") else medians
        raster = in_memory(shakemap.field(column), shakemap.grid)
        with within(shakemap.path):
            values = reader.onto_grid(raster, shakemap.path.name)
        reader.refuse(column, shakemap.path, values, values < 0, "at least 0")
        return values

    return Fields(name, medians.magnitude, medians.periods, read)


def _supplied(
    reader: LayerReader,
    source: str,
    fields: Fields,
    wanted: list[str],
    given: dict[str, Layer],
    model: Model | None,
) -> dict[str, Layer]:
    """The measures that a ShakeMap or an earthquake adds. `source` is its key in `[map]`."""
    table, found = reader.table, dict[str, Cells]()
    for key in ("pga_g", "pgv_cm_s", "sa_g"):
        if key in given and key in _sampled(table) and getattr(table, key) is None:
            raise InputError(
                f'the {source} gives map.{key}, which a distribution would replace. Vary "map.'
                f'{key}.factor" or "map.shakemap_sigma" instead',
                code="conflict",
                key=f"map.{key}",
            )
    for key in (key for key in wanted if key not in given):
        shares: dict[str, Cells] = {key[:3].upper(): 1.0} if key in ("pga_g", "pgv_cm_s") else {}
        if key == "magnitude" and fields.magnitude is not None:
            found[key] = fields.magnitude
        elif key == "sa_g" and model and model.sa_period_ratio and "period_s" in given:
            if any(varied_key(written).name == "period_s" for written in table.vary):
                raise InputError(
                    f"map.period_s cannot vary while the {source} gives Sa; give map.sa_g",
                    code="conflict",
                    key="map.period_s",
                )
            shares = _shares(fields, model.sa_period_ratio * given["period_s"].values)
        if not shares:
            continue
        found[key] = 1.0
        for column, share in shares.items():
            found[key] = found[key] * fields.read(column) ** share
        if table.shakemap_sigma or _samples_sigma(table):
            spread = sum((fields.read(f"STD{c}") * share for c, share in shares.items()), 0.0)
            if table.shakemap_sigma:
                found[key] = found[key] * cellwise(np.exp, table.shakemap_sigma * spread)
            else:
                found[key + SPREAD] = spread
    if not found:
        reader.note_unused([source], "it gives nothing that the regression lacks")
    elif found.keys() == {"magnitude"}:
        reader.note_unused(["shakemap_sigma"], "only the magnitude is used")
    return {key: Layer(values, fields.name) for key, values in found.items()}


def _shares(fields: Fields, period: Cells) -> dict[str, Cells]:
    """The weight of each Sa at a period, linear in the logarithms. The PGA stands at 0.01 s."""
    columns = dict(sorted({0.01: "PGA", **fields.periods}.items()))
    if (longest := greatest(period)) > max(columns):
        raise InputError(
            f"the model needs Sa at {longest:.3g} s, but {fields.name} ends at {max(columns):g} s. "
            "Give map.sa_g",
            code="out-of-range",
            key="map.period_s",
        )
    periods = list(columns)
    first = max(int(np.searchsorted(periods, -greatest(-period), "right")) - 1, 0)
    return {
        columns[periods[n]]: cellwise(partial(_share, periods, n), period)
        for n in range(first, int(np.searchsorted(periods, longest)) + 1)
    }


def _share(periods: list[float], index: int, period: Block) -> Block:
    weights = np.eye(len(periods))[index]
    share = np.interp(np.log(np.maximum(period, 0.01)), np.log(periods), weights)
    return np.asarray(share, dtype=np.float32)
