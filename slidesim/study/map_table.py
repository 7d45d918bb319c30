"""The `[map]` table: terrain, bedding, shaking and zones."""

from typing import Any

from pydantic import Field

from slidesim.core.tables import Table
from slidesim.study.motion_table import FileName


class MapLayers(Table):
    """The layers of a displacement map."""

    dem: FileName | None = Field(default=None, description="Elevation raster.")
    zone: dict[str, dict[str, Any]] = Field(
        default={}, description="Slope and joint keys for each zone."
    )
