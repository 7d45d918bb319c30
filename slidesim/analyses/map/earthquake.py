"""A scenario earthquake on the map's grid: what a ShakeMap would hold."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from slidesim.analyses.map.layers import LayerReader
from slidesim.analyses.map.placed import crs_option, places_of
from slidesim.core.errors import InputError, within
from slidesim.core.units import KILO
from slidesim.empirical.attenuation import Attenuation
from slidesim.empirical.ground_motion import Prediction, keys_taken, limits, model_name, predict
from slidesim.gis.local_plane import LocalPlane
from slidesim.gis.ruptures import Rupture, fault_rupture, mean_strike_deg, point_rupture
from slidesim.gis.sheets import Block, Cells, Sheet, cellwise, from_coordinates, greatest
from slidesim.scenario.earthquake_table import ScenarioEarthquake

_KEY = "map.earthquake"
_POSSIBLE_VS30 = (30, 5000)
_SHORTEST_KM = 1e-3
_FARTHEST_KM = 300.0  # for a model of which pygmm states no range


class Fields(NamedTuple):
    """The shaking under a ShakeMap's names: PGA, PGV, Sa, and STD before each for its sigma."""

    name: str
    magnitude: float | None
    periods: dict[float, str]  # the names of Sa
    read: Callable[[str], Cells]


def earthquake_fields(reader: LayerReader, quake: ScenarioEarthquake) -> Fields:
    """Everything that is out of the model's range is named here, before the work."""
    with within(_KEY):
        if reader.grid.crs is None or reader.grid.crs.geodetic_crs is None:
            raise InputError(
                "the terrain has no CRS, so its distance from the earthquake is unknown. State it "
                "with map.crs",
                code="crs-missing",
                key="map.crs",
            )
        model = model_name(quake.model)
        level = _takes_level_distance(quake, model)
        site = partial(_predicted, quake, model)
        sample = site(10.0, 760.0)
        _check_magnitude(sample)
        _note_idle(reader, quake, model)
        distance = _distances(reader, quake, level)
        _check_distances(reader, distance, model, "rjb_km" if level else "rrup_km")
    vs30, ridge = _vs30(reader, quake, model), _ridge(reader, quake)
    table = Attenuation(site, 760.0 if isinstance(vs30, Sheet) else vs30)
    periods = {float(period): f"SA{index}" for index, period in enumerate(sample.period_s)}

    @cache
    def read(column: str) -> Sheet:
        if column.endswith("PGV") and math.isnan(sample.pgv_cm_s):
            raise InputError(
                f"{model} gives no PGV. Give map.pgv_cm_s, or choose another model",
                code="key-missing",
                key="map.pgv_cm_s",
            )
        values = cellwise(partial(table.at, partial(_picked, column)), distance, vs30)
        scaled = values if column.startswith("STD") else values * ridge
        return reader.keep(cellwise(np.float32, scaled))

    reader.outputs["source_distance"] = distance * KILO
    reader.outputs["pga_sigma_ln"] = read("STDPGA")
    if isinstance(vs30, Sheet):
        reader.outputs["vs30"] = cellwise(np.float32, vs30)
    return Fields(earthquake_text(quake), quake.magnitude, periods, read)


def earthquake_text(quake: ScenarioEarthquake) -> str:
    source = "a point" if quake.fault is None else f"a fault dipping {quake.dip_deg:g}°"
    ground = "" if isinstance(quake.vs30_m_s, str) else f", Vs30 {quake.vs30_m_s:g} m/s"
    return f"M {quake.magnitude:g} at {source} ({model_name(quake.model)}{ground})"


def _picked(column: str, found: Prediction) -> float:
    spread, name = column.startswith("STD"), column.removeprefix("STD")
    if name == "PGA":
        return found.pga_sigma_ln if spread else found.pga_g
    if name == "PGV":
        return found.pgv_sigma_ln if spread else found.pgv_cm_s
    return float((found.sigma_ln if spread else found.sa_g)[int(name.removeprefix("SA"))])


def _takes_level_distance(quake: ScenarioEarthquake, model: str) -> bool:
    """Whether the table is in Rjb, from which all the model's distances follow, or in Rrup."""
    taken = keys_taken(model)
    if quake.fault is None:
        if quake.depth_km is None and "rrup_km" in taken:
            raise InputError(f"{model} needs depth_km; add it", code="key-missing", key="depth_km")
        return True
    if quake.event_type == "intraslab" and "event_type" in taken:
        raise InputError(
            "an intraslab earthquake is measured from its hypocentre. Give longitude, latitude and "
            "depth_km in place of fault",
            code="conflict",
            key="fault",
        )
    if "rx_km" in taken and quake.dip_deg < 90:
        raise InputError(
            f"{model} shakes the hanging wall of a dipping fault harder, which a table in distance "
            "cannot hold. Choose BooreStewartSeyhanAtkinson2014 or AkkarSandikkayaBommer2014",
            code="conflict",
            key="model",
        )
    return "rjb_km" in taken


def _predicted(quake: ScenarioEarthquake, model: str, distance: float, vs30: float) -> Prediction:
    """At a distance in Rjb, or for a fault under a model that takes no Rjb, in Rrup."""
    top, taken = quake.depth_km or quake.top_depth_km or 0.0, keys_taken(model)
    slant = math.hypot(distance, top) if quake.fault is None or "rjb_km" in taken else distance
    inputs = {key: getattr(quake, key) for key in ("magnitude", "mechanism", "region", "dip_deg")}
    inputs |= {"event_type": quake.event_type, "vs30_m_s": vs30, "depth_km": quake.depth_km}
    # Neither a point nor a vertical fault has a hanging wall.
    inputs |= {"rjb_km": distance, "rx_km": -distance - _SHORTEST_KM, "top_depth_km": top}
    inputs["rrup_km"] = max(slant, _SHORTEST_KM)
    if "rjb_km" not in taken:
        inputs["rhyp_km"] = inputs["rrup_km"]
    if quake.fault is None or quake.bottom_depth_km is not None:
        inputs["width_km"] = max((quake.bottom_depth_km or 0) - top, _SHORTEST_KM)
    found = predict(model, inputs)
    if not 0 < found.pga_g < math.inf:
        raise InputError(
            f"{model} gives no shaking for these depths. Check them, or choose another model",
            code="out-of-range",
            key="model",
        )
    return found


def _check_magnitude(sample: Prediction) -> None:
    for note in sample.warnings:
        if note.data["key"] == "magnitude":
            raise InputError(note.reworded(f"{note} Correct it, or choose another model"))


def _note_idle(reader: LayerReader, quake: ScenarioEarthquake, model: str) -> None:
    taken, is_point = keys_taken(model), quake.fault is None
    used = {key: key in taken for key in ("mechanism", "event_type", "region")}
    used["depth_km"] = "rrup_km" in taken
    used["dip_deg"] = not is_point or "dip_deg" in taken
    used["dip_direction_deg"] = dips = quake.dip_deg < 90
    used["top_depth_km"] = dips or "rrup_km" in taken
    used["bottom_depth_km"] = dips or "depth_km" in taken
    for key, is_used in used.items():
        if not is_used and getattr(quake, key) != ScenarioEarthquake.model_fields[key].default:
            reason = f"{model} does not take it"
            if "depth" in key and "rrup_km" not in taken:
                reason = f"{model} takes only the distance along the ground"
            elif key in ("dip_direction_deg", "bottom_depth_km"):
                reason = "the fault is vertical"
            text = f"{_KEY}.{key} has no effect, since {reason}."
            reader.warn("idle-key", text, key=f"{_KEY}.{key}")
    reader.warnings += (
        note.reworded(f"{_KEY}: {note}")
        for note in _predicted(quake, model, 10.0, 760.0).warnings
        if note.data["key"] in ("depth_km", "top_depth_km", "dip_deg")
    )


def _distances(reader: LayerReader, quake: ScenarioEarthquake, level: bool) -> Sheet:
    """In km."""
    if quake.fault is None:
        plane = LocalPlane(reader.grid.crs, quake.longitude or 0.0, quake.latitude or 0.0)
        rupture = point_rupture(quake.depth_km or 0.0)
    else:
        plane, rupture = _fault(reader, quake, quake.fault)

    def distance(x: Block, y: Block) -> Block:
        return rupture.distance(plane.metres(x, y) / KILO, level=level).astype(np.float32)

    return reader.keep(from_coordinates(reader.grid, distance))


def _fault(reader: LayerReader, quake: ScenarioEarthquake, name: str) -> tuple[LocalPlane, Rupture]:
    lines = [place.points for place in places_of(reader, "fault", name, "line")]
    if all(len(line) == 1 for line in lines):  # a table, with a row for each vertex
        lines = [np.concatenate(lines)]
    plane = LocalPlane.around(reader.grid.crs, *lines[0][len(lines[0]) // 2])
    lines = [plane.metres(*line.T) / KILO for line in lines]
    if not np.isfinite(np.concatenate(lines)).all() or math.isnan(strike := mean_strike_deg(lines)):
        raise InputError(
            f"{name} has no line with two ends. Check it, and give {crs_option('fault')}",
            code="bad-file",
            file=name,
        )
    towards = (strike + 90) % 360
    if quake.dip_direction_deg is not None:
        agreement = math.cos(math.radians(quake.dip_direction_deg - towards))
        if abs(agreement) < 0.5 and quake.dip_deg < 90:
            raise InputError(
                f"{name} strikes {strike:.0f}°, so it cannot dip towards "
                f"{quake.dip_direction_deg:g}°. Give {towards:.0f} or {(towards + 180) % 360:.0f}",
                code="conflict",
                key="dip_direction_deg",
            )
        towards += 180 * (agreement < 0)
    elif quake.dip_deg < 90:
        text = (
            f"{name} is taken to dip to the right of its line as drawn, towards {towards:.0f}°. "
            f"State the side with {_KEY}.dip_direction_deg."
        )
        reader.warn("convention-assumed", text, file=name)
    top = quake.top_depth_km or 0.0
    return plane, fault_rupture(lines, quake.dip_deg, towards, top, quake.bottom_depth_km or top)


def _check_distances(reader: LayerReader, distance: Sheet, model: str, key: str) -> None:
    ranges = limits(model)
    most = min(ranges.get(name, (0, math.inf))[1] for name in (key, "rrup_km"))
    most = most if math.isfinite(most) else _FARTHEST_KM
    if not (beyond := cellwise(np.greater, distance, most).count()):
        return
    if (nearest := -greatest(-distance)) > most:
        raise InputError(
            f"the nearest cell is at a distance of {nearest:,.0f} km, beyond the "
            f"range of {model} ({most:g} km). Check the earthquake's place, and that longitude and "
            "latitude are not swapped",
            code="out-of-range",
            key="distance",
        )
    text = (
        f"{beyond:,} cells lie at a distance of up to {greatest(distance):,.0f} km from the "
        f"earthquake, beyond the range of {model} ({most:g} km). Their shaking is extrapolated."
    )
    reader.warn("out-of-range", text, key="distance", cases=beyond)


def _vs30(reader: LayerReader, quake: ScenarioEarthquake, model: str) -> Cells:
    key, (least, most) = f"{_KEY}.vs30_m_s", _POSSIBLE_VS30
    vs30 = reader.number_or_raster(key, quake.vs30_m_s)
    reader.refuse(key, quake.vs30_m_s, vs30, (vs30 < least) | (vs30 > most), f"{least} to {most}")
    (low, high), span = limits(model)["vs30_m_s"], (-greatest(-vs30), greatest(vs30))
    if span[0] < low or span[1] > high:
        found = " to ".join(dict.fromkeys(f"{end:.4g}" for end in span))
        text = f"{key} is {found}, and the range of {model} is {low:g} to {high:g}."
        reader.warn("out-of-range", text, key=key, model=model)
    return vs30


def _ridge(reader: LayerReader, quake: ScenarioEarthquake) -> Cells:
    key = f"{_KEY}.ridge_factor"
    factor = reader.number_or_raster(key, quake.ridge_factor)
    bad = (factor <= 0) | (factor > 10)
    reader.refuse(key, quake.ridge_factor, factor, bad, "above 0 and at most 10")
    return factor
