"""The slope and the aspect of a terrain."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from slidesim.core.overlap import overlapped
from slidesim.gis.grid import Grid
from slidesim.gis.ground_shape import CellShapes, shape_of
from slidesim.gis.sheets import Block, Sheet, Store


def slope_and_aspect(heights: Sheet, grid: Grid, folder: Path | None = None) -> tuple[Store, Store]:
    """Horn's (1981) method, on each cell's true shape. No data on the border or beside a gap."""
    slope, aspect = (Store(grid.shape, np.float32, folder) for _ in range(2))
    ground = shape_of(grid)

    def work(rows: slice) -> Callable[[], tuple[Block, Block]]:
        above, below = int(rows.start == 0), int(rows.stop == grid.shape[0])
        z = np.full((rows.stop - rows.start + 2, grid.shape[1] + 2), np.nan)
        z[above : len(z) - below, 1:-1] = heights[rows.start - 1 + above : rows.stop + 1 - below]
        return partial(_horn, z, ground.of_rows(rows))

    for rows, found in zip(grid.strips(), overlapped(map(work, grid.strips())), strict=True):
        slope[rows], aspect[rows] = found
    return slope, aspect


def _horn(z: Block, shapes: CellShapes) -> tuple[Block, Block]:
    """In degrees, for all but the outermost of these heights."""
    across, down = z[:, 2:] - z[:, :-2], z[2:] - z[:-2]
    per_column = (across[:-2] + 2 * across[1:-1] + across[2:]) / 8
    per_row = (down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]) / 8
    per_column[np.isnan(z[1:-1, 1:-1])] = np.nan
    gradient, downhill = shapes.gradient(per_column, per_row)
    return np.degrees(np.arctan(gradient)), np.where(gradient > 0, downhill, np.nan)
