"""The `[map]` table: terrain, bedding, shaking and zones."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal

from pydantic import Field

from slidesim.core.tables import Table
from slidesim.scenario.motion_table import FileName

_PAIRS = (
    ("slope_units", "slope"),
    ("aspect_deg", "slope"),
    ("shakemap_uncertainty", "shakemap"),
    ("zone_field", "zones"),
    ("zone_layer", "zones"),
    *((key, "regression") for key in ("magnitude", "pgv_cm_s", "arias_m_s", "period_s", "sa_g")),
)


class LayerOptions(Table):
    """What a layer's file does not say, or says wrongly."""

    crs: str | int | None = Field(default=None, description="Replaces the file's own CRS.")
    scale: float = Field(default=1.0, gt=0, description="Multiply the values by this factor.")
    nodata: float | None = Field(default=None, description="A value that marks missing data.")
    units: str | None = Field(
        default=None, description='Replaces the file\'s own unit, as "Pa", "radians" or "ln(g)".'
    )
    band: int | None = Field(default=None, ge=1, description="The band, in a file with several.")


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
    plane: Literal["bedding", "surface"] = Field(
        default="bedding", description="Slide on the bedding, or on the terrain's own angle."
    )
    bedding_dip_deg: float | FileName | None = Field(
        default=None, description="Dip of the bedding: a number or a raster."
    )
    bedding_dip_direction_deg: float | FileName | None = Field(
        default=None, description="Azimuth down the bedding's dip: a number or a raster."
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
    zone: dict[str, dict[str, Any]] = Field(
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
        default=0.0, ge=-5, le=5, description="Standard deviations above the ShakeMap's median."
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
    sa_g: float | FileName | None = Field(
        default=None,
        description="Spectral acceleration, for a regression. Default: the ShakeMap's.",
    )
    baseline: Literal["peak", "residual"] | None = Field(
        default=None, description="Hold the joint at this constant strength, for comparison."
    )
    limits_cm: list[float] = Field(
        default=[1.0, 5.0, 15.0], description="Displacements that divide the hazard classes."
    )
    layer: dict[str, LayerOptions] = Field(
        default={},
        description="[map.layer.KEY]: crs, scale, nodata, units and band for the file of KEY.",
    )

    def conflicts(self) -> Iterator[str]:
        if self.dem is None and self.slope is None:
            yield "no terrain is named; give dem, or slope with slope_units"
        for key, needed in _PAIRS:
            if getattr(self, key) is not None and getattr(self, needed) is None:
                meaning = type(self).model_fields[needed].description
                yield f"{key} needs {needed}; add it. {meaning}"
        if self.pga_g is not None and self.shakemap is not None:
            yield "pga_g and shakemap each give the PGA; keep one"
        if self.suite is not None and self.regression is not None:
            yield "a regression takes the place of records; remove suite or regression"
        if abs(self.shakemap_sigma) > 0 and self.shakemap is None:
            yield "shakemap_sigma needs shakemap; add it"
        if isinstance(self.zone, dict) and self.zone and self.zones is None:
            yield "[map.zone] tables need zones, a raster or polygons; add it"
        if isinstance(self.limits_cm, list) and (problem := limits_problem(self.limits_cm)):
            yield problem


def limits_problem(limits_cm: list[float]) -> str | None:
    """What is wrong with these class limits, if anything."""
    steps = pairwise([0, *limits_cm, float("inf")])
    if 1 <= len(limits_cm) <= 20 and all(low < high for low, high in steps):
        return None
    return f"limits_cm is {limits_cm}, but must be 1 to 20 rising values above 0, such as 1, 5, 15"
