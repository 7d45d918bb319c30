"""The `[map.layer.KEY]` table."""

from pydantic import Field

from slidesim.core.tables import Table


class LayerOptions(Table):
    """What a layer's file does not say, or says wrongly."""

    crs: str | int | None = Field(default=None, description="Replaces the file's own CRS.")
    scale: float = Field(default=1.0, gt=0, description="Multiply the values by this factor.")
    nodata: float | None = Field(default=None, description="A value that marks missing data.")
    units: str | None = Field(
        default=None, description='Replaces the file\'s own unit, as "Pa", "radians" or "ln(g)".'
    )
    band: int | None = Field(default=None, ge=1, description="The band, in a file with several.")
