"""A map brought down to the pixels of a picture, each of which stands for a square of cells."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from slidesim.gis.georeference import geotransform
from slidesim.gis.grid import strips_of
from slidesim.gis.sheets import Block, Sheet
from slidesim.results.map_layers import cell_areas, sheet_of

_LIGHT = np.array([-0.5, 0.5, math.sqrt(0.5)])  # from the north-west, 45° high


def _bands(sheet: Sheet, step: int) -> Iterator[tuple[slice, slice]]:
    """Rows of pixels, and the rows of cells that they stand for."""
    rows, columns = sheet.shape
    for band in strips_of((math.ceil(rows / step), columns * step)):
        yield band, slice(band.start * step, min(band.stop * step, rows))


def worst_cells(rank: Sheet, step: int) -> Block:
    """For each pixel, the cell of the highest rank, counted row by row. NaN ranks lowest."""
    width, found = rank.shape[1], []
    for _, rows in _bands(rank, step):
        block = np.fmax(rank[rows], -np.inf)
        block = np.pad(block, [(0, -size % step) for size in block.shape], constant_values=-np.inf)
        squares = block.reshape(len(block) // step, step, -1, step).swapaxes(1, 2)
        down, across = np.divmod(squares.reshape(*squares.shape[:2], -1).argmax(axis=2), step)
        row, column = np.indices(down.shape) * step
        found.append((rows.start + row + down) * width + column + across)
    return np.concatenate(found)


def at_worst(values: Sheet, cells: Block) -> Block:
    """The values in the cells that `worst_cells` gave."""
    found, width = [], values.shape[1]
    for band in strips_of((len(cells), math.prod(values.shape) // len(cells))):
        top, bottom = int(cells[band].min()) // width, int(cells[band].max()) // width
        found.append(values[top : bottom + 1].ravel()[cells[band] - top * width])
    return np.concatenate(found)


def ground_size(dataset: xr.Dataset) -> tuple[float, float]:
    """A cell's width and height in metres, at the middle of the map."""
    _, dx, _, _, _, dy = geotransform(dataset)
    middle, shape = dataset.sizes["y"] // 2, abs(dx / dy)
    if dataset["x"].attrs["units"] == "degrees_east":
        latitude, flattening = math.radians(float(dataset["y"][middle])), 0.00669438
        shape *= math.cos(latitude) * (1 - flattening * math.sin(latitude) ** 2) / (1 - flattening)
    high = math.sqrt(float(np.median(cell_areas(dataset)[middle : middle + 1])) / shape)
    return high * shape, high


def hillshade(dataset: xr.Dataset, step: int) -> Block:
    """The cosine of the light's angle to the ground. With no heights, the ground is level."""
    shape = [math.ceil(dataset.sizes[axis] / step) for axis in "yx"]
    if "elevation" not in dataset or min(shape) < 2:
        return np.full(shape, _LIGHT[2])
    sheet, (_, dx, _, _, _, dy) = sheet_of(dataset["elevation"]), geotransform(dataset)
    heights = np.vstack(
        [sheet[rows][::step, ::step].astype(float) for _, rows in _bands(sheet, step)]
    )
    wide, high = np.copysign(ground_size(dataset), (dx, dy)) * step
    down, across = np.gradient(heights, high, wide)
    normal = np.nan_to_num(np.dstack([-across, -down, np.ones_like(heights)]))
    return np.asarray(normal @ _LIGHT / np.linalg.norm(normal, axis=2))
