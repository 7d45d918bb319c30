"""The `[map]` table: terrain, bedding, shaking and zones."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from slidesim.core.tables import Table
from slidesim.gis.layer_options import LayerOptions
from slidesim.results.slips import limits_problem
from slidesim.scenario.earthquake_table import ScenarioEarthquake
from slidesim.scenario.map_vary import replaced_names
from slidesim.scenario.motion_table import FileName
from slidesim.scenario.sweep_table import Distribution, Sweep

_PAIRS = (
    ("slope_units", "slope"),
    ("aspect_deg", "slope"),
    ("shakemap_uncertainty", "shakemap"),
    ("area_layer", "area"),
    ("bedding_convention", "bedding"),
    ("zone_field", "zones"),
    ("zone_layer", "zones"),
    *((key, "regression") for key in ("magnitude", "pgv_cm_s", "arias_m_s", "period_s", "sa_g")),
    ("mean_period_s", "regression"),
)


class MapLayers(Table):
    """The layers of a displacement map. A raster is a GeoTIFF or an ESRI grid."""

    dem: FileName | None = Field(
        default=None, description='Elevation raster, or "sample:jacksboro". It sets the grid.'
    )
    elevation_units: Literal["m", "ft", "us-ft"] | None = Field(
        default=None, description="Unit of the DEM's heights. Default: as the file states."
    )
    slope: FileName | None = Field(
        default=None, description="Slope raster, in place of the slope computed from the DEM."
    )
    slope_units: Literal["degrees", "percent", "gradient", "radians"] | None = Field(
        default=None,
        description="Unit of the slope raster, if it states none. A gradient is rise over run.",
    )
    aspect_deg: float | FileName | None = Field(
        default=None, description="Downhill azimuth, with a slope raster: a number or a raster."
    )
    crs: str | int | None = Field(
        default=None, description='CRS of the files that have none, such as "EPSG:32611".'
    )
    area: FileName | list[float] | None = Field(
        default=None,
        description="Map only this: polygons in a file, or a box as [west, south, east, north].",
    )
    area_layer: str | None = Field(
        default=None, description="The layer of the area, in a GeoPackage or zip with several."
    )
    resolution_m: float | None = Field(
        default=None, gt=0, description="Size of the map's cells. Default: that of the terrain."
    )
    plane: Literal["bedding", "surface"] = Field(
        default="bedding", description="Slide on the bedding, or on the terrain's own angle."
    )
    bedding_dip_deg: float | FileName | None = Field(
        default=None, description="Dip of the bedding: a number or a raster."
    )
    bedding_dip_direction_deg: float | FileName | None = Field(
        default=None, description="Azimuth down the bedding's dip: a number or a raster."
    )
    bedding: FileName | None = Field(
        default=None, description="In place of those two: field readings, as a table or as points."
    )
    bedding_convention: Literal["dip-direction", "right-hand-rule", "left-hand-rule"] | None = (
        Field(
            default=None,
            description="How to read a bedding such as 120/35, if the column heading does not "
            "say: 120 is the dip direction, or the strike by the right-hand or "
            "left-hand rule.",
        )
    )
    direction_tolerance_deg: float = Field(
        default=30.0, ge=0, le=180, description="Greatest angle between aspect and dip direction."
    )
    daylight_tolerance_deg: float = Field(
        default=5.0, ge=0, le=90, description="How far the dip may exceed the apparent slope."
    )
    zones: FileName | None = Field(
        default=None,
        description="Zones: a raster, or polygons as Shapefile, GeoPackage or GeoJSON.",
    )
    zone_field: str | None = Field(
        default=None, description="The property that names each polygon's zone."
    )
    zone_layer: str | None = Field(
        default=None, description="The layer of the zones, in a GeoPackage or zip with several."
    )
    zone: dict[str, dict[str, object]] = Field(
        default={}, description="Slope, joint and bedding keys for each zone, as [map.zone.ID]."
    )
    pga_g: float | FileName | None = Field(
        default=None, description="The PGA that the record is scaled to: a number or a raster."
    )
    shakemap: FileName | None = Field(
        default=None, description="In place of pga_g: a USGS ShakeMap grid.xml or raster.zip."
    )
    shakemap_uncertainty: FileName | None = Field(
        default=None, description="The ShakeMap's uncertainty.xml, for shakemap_sigma."
    )
    shakemap_sigma: float = Field(
        default=0.0,
        ge=-5,
        le=5,
        description="Standard deviations above the median, of a ShakeMap or an earthquake.",
    )
    earthquake: ScenarioEarthquake | None = Field(
        default=None, description="[map.earthquake]: a point or a fault, in place of a ShakeMap."
    )
    suite: FileName | list[FileName] | None = Field(
        default=None, description="Records, as a glob or a list. The map is then their median."
    )
    regression: str | None = Field(
        default=None,
        description="A published model, such as jibson_2007_pga, in place of a record.",
    )
    magnitude: float | FileName | None = Field(
        default=None, description="Moment magnitude, for a regression. Default: the ShakeMap's."
    )
    pgv_cm_s: float | FileName | None = Field(
        default=None, description="PGV, for a regression. Default: the ShakeMap's."
    )
    arias_m_s: float | FileName | None = Field(
        default=None, description="Arias intensity, for a regression: a number or a raster."
    )
    period_s: float | FileName | None = Field(
        default=None, description="Period of the sliding mass, for a regression."
    )
    mean_period_s: float | FileName | None = Field(
        default=None, description="Mean period of the shaking, for a regression."
    )
    sa_g: float | FileName | None = Field(
        default=None,
        description="Spectral acceleration, for a regression. Default: the ShakeMap's.",
    )
    vary: dict[str, Distribution] = Field(
        default={}, description="[map.vary]: a distribution for each uncertain key."
    )
    samples: int | None = Field(
        default=None, ge=1, le=100_000, description="Number of random samples, with [map.vary]."
    )
    seed: int = Field(default=0, ge=0, description="The same seed gives the same samples.")
    sampler: Literal["sobol", "latin-hypercube"] = Field(
        default="sobol", description="How the samples are spread."
    )
    correlation: list[Annotated[list[str | float], Field(min_length=3, max_length=3)]] = Field(
        default=[], description="Rows of [key, key, ρ], where ρ correlates their normal scores."
    )
    baseline: Literal["peak", "residual"] | None = Field(
        default=None, description="Hold the joint at this constant strength, for comparison."
    )
    limits_cm: list[float] = Field(
        default=[1.0, 5.0, 15.0], description="Displacements that divide the hazard classes."
    )
    outline_cm: float | None = Field(
        default=None,
        gt=0,
        description="Outline the areas that slide this far. Default: the last of limits_cm.",
    )
    layer: dict[str, LayerOptions] = Field(
        default={},
        description="[map.layer.KEY]: crs, scale, nodata, units and band for the file of KEY.",
    )

    def _sampling_conflicts(self) -> Iterator[str]:
        if not isinstance(self.vary, dict):
            return
        if not self.vary:
            for key in ("samples", "seed", "sampler", "correlation"):
                if getattr(self, key) != type(self).model_fields[key].default:
                    yield f"{key} goes with distributions, and [map.vary] has none; remove it"
            return
        if self.samples is None:
            yield "[map.vary] needs a number of samples; add, say, samples = 200 to [map]"
        if abs(self.shakemap_sigma) > 0 and "shakemap_sigma" in replaced_names(self.vary):
            yield "shakemap_sigma has both a number and a distribution; keep one"
        yield from Sweep.model_construct(
            vary={**self.vary}, samples=1, correlation=self.correlation
        ).conflicts()

    def conflicts(self) -> Iterator[str]:
        if self.dem is None and self.slope is None:
            yield "no terrain is named; give dem, or slope with slope_units"
        for key, needed in _PAIRS:
            if getattr(self, key) is not None and getattr(self, needed) is None:
                meaning = type(self).model_fields[needed].description
                yield f"{key} needs {needed}; add it. {meaning}"
        sources = [k for k in ("pga_g", "shakemap", "earthquake") if getattr(self, k) is not None]
        if len(sources) > 1:
            yield f"{' and '.join(sources)} each give the PGA; keep one"
        yield from self._sampling_conflicts()
        if self.suite is not None and self.regression is not None:
            yield "a regression takes the place of records; remove suite or regression"
        if abs(self.shakemap_sigma) > 0 and self.shakemap is None and self.earthquake is None:
            yield "shakemap_sigma needs shakemap or [map.earthquake]; add one"
        if isinstance(self.zone, dict) and self.zone and self.zones is None:
            yield "[map.zone] tables need zones, a raster or polygons; add it"
        box = self.area
        if isinstance(box, list) and not (len(box) == 4 and box[0] < box[2] and box[1] < box[3]):
            yield f"area is {box}, but a box is [west, south, east, north], the lower values first"
        if isinstance(self.limits_cm, list) and (problem := limits_problem(self.limits_cm)):
            yield problem
