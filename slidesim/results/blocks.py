"""Reading a sweep's variables a block at a time, so that any number of cases fits in memory."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Index = dict[Hashable, slice]
Labelled = xr.DataArray | xr.Variable

_CASES = 1 << 19


def block_size() -> int:
    """The most values that are read at once."""
    return _CASES


def block_shape(shape: tuple[int, ...], most: int | None = None) -> tuple[int, ...]:
    """Whole along the last dimensions, and one value along the first."""
    most = min(most or _CASES, _CASES)
    inner = [math.prod(shape[axis + 1 :]) or 1 for axis in range(len(shape))]
    return tuple(max(1, min(size, most // n)) for size, n in zip(shape, inner, strict=True))


def blocks_of(like: Labelled, most: int | None = None) -> Iterator[Index]:
    """Each block goes on where the last one ended, in the order of `ravel`."""
    steps = block_shape(like.shape, most)
    for numbers in np.ndindex(*(-(-n // step) for n, step in zip(like.shape, steps, strict=True))):
        yield {
            dim: slice(number * step, min((number + 1) * step, size))
            for (dim, size), number, step in zip(like.sizes.items(), numbers, steps, strict=True)
        }


def block(values: Labelled, index: Index) -> NDArray[Any]:
    """The values in a block. A dimension that they lack has the length 1."""
    whole = values.variable if isinstance(values, xr.DataArray) else values
    part = np.asarray(whole[tuple(index[dim] for dim in whole.dims)].values)
    ordered = part.transpose([whole.dims.index(dim) for dim in index if dim in whole.dims])
    return np.expand_dims(ordered, [n for n, dim in enumerate(index) if dim not in whole.dims])


def spread(values: NDArray[Any], index: Index) -> NDArray[Any]:
    """One value for each case of a block."""
    return np.broadcast_to(values, [part.stop - part.start for part in index.values()]).ravel()


def in_blocks(values: Labelled) -> Iterator[NDArray[Any]]:
    return (block(values, index) for index in blocks_of(values))


def extremes(values: Labelled) -> tuple[float, float]:
    """The least and the greatest, of those that are not NaN."""
    least, greatest = np.transpose(
        [(np.fmin.reduce(one, None), np.fmax.reduce(one, None)) for one in in_blocks(values)]
    )
    return float(np.fmin.reduce(least)), float(np.fmax.reduce(greatest))
