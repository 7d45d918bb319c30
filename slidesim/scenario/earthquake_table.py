"""The `[map.earthquake]` table: a point or a fault, and the model of its shaking."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from slidesim.core.tables import Table
from slidesim.scenario.motion_table import FileName

_OF_A_POINT = ("longitude", "latitude", "depth_km")
_OF_A_FAULT = ("dip_direction_deg", "top_depth_km", "bottom_depth_km")


class ScenarioEarthquake(Table):
    """An earthquake that has not happened, in place of a ShakeMap."""

    magnitude: float = Field(gt=0, le=10, description="Moment magnitude.")
    longitude: float | None = Field(
        default=None, ge=-180, le=360, description="Longitude of a point source, in degrees east."
    )
    latitude: float | None = Field(
        default=None, ge=-90, le=90, description="Latitude of a point source, in degrees north."
    )
    depth_km: float | None = Field(
        default=None, ge=0, le=700, description="Depth of a point source."
    )
    fault: FileName | None = Field(
        default=None, description="In place of a point: the line above the rupture's top edge."
    )
    dip_deg: float = Field(default=90.0, gt=0, le=90, description="Dip of the fault.")
    dip_direction_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="Picks the side that the fault dips to. Default: the right of its line.",
    )
    top_depth_km: float | None = Field(
        default=None, ge=0, le=700, description="Depth of the rupture's top edge. Default: 0."
    )
    bottom_depth_km: float | None = Field(
        default=None,
        gt=0,
        le=700,
        description="Depth of the rupture's bottom edge, for a dipping fault.",
    )
    model: str = Field(
        default="BooreStewartSeyhanAtkinson2014", description="A ground-motion model of pygmm."
    )
    mechanism: str | None = Field(
        default=None, description='"strike_slip", "normal" or "reverse". Some models need it.'
    )
    event_type: Literal["interface", "intraslab"] | None = Field(
        default=None, description="For the model of subduction earthquakes."
    )
    region: str | None = Field(
        default=None, description='One of the model\'s regions, such as "japan".'
    )
    vs30_m_s: float | FileName = Field(
        default=760.0, description="Shear-wave velocity of the top 30 m: a number or a raster."
    )
    ridge_factor: float | FileName = Field(
        default=1.0, description="Multiplies the shaking, for topography: a number or a raster."
    )

    def conflicts(self) -> Iterator[str]:
        if self.fault is None:
            if self.longitude is None or self.latitude is None:
                yield "the earthquake has no place; give longitude and latitude, or fault"
            for key in (key for key in _OF_A_FAULT if getattr(self, key) is not None):
                yield f"{key} needs fault; add it, or give the point's depth as depth_km"
            return
        for key in (key for key in _OF_A_POINT if getattr(self, key) is not None):
            yield (
                f"{key} belongs to a point, not a fault, whose depths are top_depth_km and "
                "bottom_depth_km; remove it"
            )
        if self.bottom_depth_km is None:
            if self.dip_deg < 90:
                yield "a dipping fault needs bottom_depth_km; add it"
        elif self.bottom_depth_km <= (self.top_depth_km or 0):
            yield "bottom_depth_km must be greater than top_depth_km"
