"""A map's values at landslides and on stable ground, one square block of ground at a time."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from slidesim.core.errors import InputError, suggest
from slidesim.core.units import IntArray
from slidesim.gis.grid import grid_of
from slidesim.gis.inventory_files import read_inventory
from slidesim.results.fields import MAP_STATUSES
from slidesim.results.map_layers import require_map

# The map's own measure, and the two plain ones that it should beat.
PREDICTORS = ("permanent_displacement", "terrain_slope", "pga")
# Variables of which a low value means a high hazard.
LOWER_IS_WORSE = ("static_factor_of_safety", "yield_acceleration")
# Landslides in fewer blocks than this say nothing of how a score varies from place to place.
FEWEST_BLOCKS = 5

_BLOCKS = 144

Hazards = NDArray[np.float32]  # a row for each variable, and a column for each place


class Block(NamedTuple):
    rows: slice
    columns: slice

    def holds(self, cells: IntArray, width: int) -> IntArray:
        """Those of the map's sorted cells that lie here, counted within the block."""
        first, last = cells.searchsorted([self.rows.start * width, self.rows.stop * width])
        row, column = np.divmod(cells[first:last], width)
        inside = (column >= self.columns.start) & (column < self.columns.stop)
        across = self.columns.stop - self.columns.start
        return np.extract(inside, (row - self.rows.start) * across + column - self.columns.start)


class Evidence:
    """An inventory on a map. Only cells at which every variable and predictor is known count."""

    def __init__(
        self,
        dataset: xr.Dataset,
        path: Path,
        names: Sequence[str],
        crs: str | int | None = None,
        layer: str | None = None,
    ) -> None:
        require_map(dataset)
        known = [str(name) for name, values in dataset.items() if values.dims == ("y", "x")]
        for name in names:
            if name not in known:
                problem = f"the map has no variable {name}; {suggest(name, known)}"
                raise InputError(problem, code="unknown-name", argument="by")
        self.dataset, self.path, self.names = dataset, path, list(names)
        self._read = [n for n in dict.fromkeys([*names, *PREDICTORS]) if n in known]
        grid = grid_of(dataset)
        slides, stable = read_inventory(path, grid, crs, layer)
        self._width, self._slides = grid.shape[1], np.sort(slides)
        self._stable = None if stable is None else np.sort(stable)
        self.marked = len(slides) + (0 if stable is None else len(stable))
        self.blocks, self.side = self._divided(grid.shape)

        # Several landslides may share a cell. `slides` has each, and `slid_cells` each cell once.
        self.slides: list[Hazards] = []
        self.slid_cells: list[Hazards] = []
        for block in self.blocks:
            cells = block.holds(self._slides, self._width)
            values = self._values(block) if cells.size else np.empty((len(self._read), 0), "f4")
            self.slides.append(self._known(values[:, cells]))
            self.slid_cells.append(self._known(values[:, np.unique(cells)]))
        self.blocks_with_slides = sum(bool(values.size) for values in self.slides)
        if not self.blocks_with_slides:
            raise InputError(
                f"{path}: no landslide lies on a cell with data. The map covers {grid}; check the "
                "inventory's coordinates and their CRS",
                code="no-overlap",
                file=str(path),
            )

    @property
    def stable_is_marked(self) -> bool:
        return self._stable is not None

    @property
    def block_km(self) -> float:
        """The side of a square with a block's area."""
        middle = self.dataset["cell_area"][self.dataset.sizes["y"] // 2]
        return self.side * math.sqrt(float(np.median(middle))) / 1000

    def stable(self) -> Iterator[Hazards]:
        """The stable ground of each block."""
        any_stable = False
        for block in self.blocks:
            values = self._values(block)
            if self._stable is None:
                values = np.delete(values, block.holds(self._slides, self._width), axis=1)
            else:
                values = values[:, block.holds(self._stable, self._width)]
            values = self._known(values)
            any_stable |= bool(values.size)
            yield values
        if not any_stable:
            raise InputError(
                f"{self.path}: leaves no stable ground on the map to set the landslides against",
                code="no-stable-ground",
                file=str(self.path),
            )

    def _divided(self, shape: tuple[int, int]) -> tuple[list[Block], int]:
        """Blocks over the ground that the inventory speaks of, and their side in cells."""
        top, left, (bottom, right) = 0, 0, shape
        if self._stable is not None:
            cells = np.r_[self._slides, self._stable]
            row, column = np.divmod(cells[cells >= 0], self._width)
            if row.size:
                top, bottom, left, right = row.min(), row.max() + 1, column.min(), column.max() + 1
        side = math.ceil(math.sqrt((bottom - top) * (right - left) / _BLOCKS))
        return [
            Block(slice(r, min(r + side, bottom)), slice(c, min(c + side, right)))
            for r in range(top, bottom, side)
            for c in range(left, right, side)
        ], side

    def _values(self, block: Block) -> Hazards:
        return np.array([self._hazard(name, block).ravel() for name in self._read])

    def _known(self, values: Hazards) -> Hazards:
        return values[: len(self.names), ~np.isnan(values).any(axis=0)]

    def _hazard(self, name: str, block: Block) -> NDArray[np.float32]:
        layer = self.dataset.variables[name]
        values: NDArray[np.float32] = layer[block.rows, block.columns].values.astype(np.float32)
        if "flag_values" in layer.attrs:
            values[values < 0] = np.nan
        elif name in LOWER_IS_WORSE:
            values, status = -values, self.dataset.variables["status"][*block].values
            unstable = status == MAP_STATUSES.index("statically_unstable")
            values[np.isnan(values) & unstable] = np.inf
            values[status == MAP_STATUSES.index("cannot_slide")] = -np.inf
        return np.abs(values) if name == "permanent_displacement" else values
