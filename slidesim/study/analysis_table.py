"""The `[analysis]` table: which equations are solved, and how."""

from typing import Literal

from pydantic import Field

from slidesim.core.tables import Table


class Analysis(Table):
    """How the block is solved. Every key is optional."""

    sliding: Literal["two-way", "downslope"] | None = Field(
        default=None,
        description="Default: two-way, but downslope for a newmark slope with no thrust angle.",
    )
    shaking: Literal["horizontal", "parallel"] = Field(
        default="horizontal", description="Parallel applies the record along the plane."
    )
    method: Literal["rigid"] = Field(default="rigid", description="How the mass responds.")
    scheme: Literal["exact"] = Field(default="exact", description="How the steps are solved.")
