"""A sweep's pieces put together as variables, which stay on disk if they are large."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from slidesim.results.blocks import block_size
from slidesim.results.fields import NO_CODE, variable
from slidesim.tabular.spool import Spool

_SHORTEST_READ = 4096  # values; skipping fewer costs more than reading them


class Gathered:
    """Arrays with the dimensions of `sizes`. They are filled in the order of those in `stored`."""

    def __init__(self, sizes: Mapping[str, int], stored: Sequence[str], folder: Path | None):
        self._sizes, self._size = dict(sizes), math.prod(sizes.values())
        self._shape = [sizes[dim] for dim in stored]
        self._axes = [stored.index(dim) for dim in sizes]
        self._folder = folder if self._size > block_size() else None
        self._spools: dict[str, Spool] = {}
        self._runs = defaultdict[str, list[tuple[int, int]]](list)

    @property
    def names(self) -> list[str]:
        return list(self._spools)

    def put(self, name: str, start: int, values: NDArray[Any]) -> None:
        if name not in self._spools:
            self._spools[name] = Spool(self._size, values.dtype, self._folder)
        self._spools[name].write(start, values)
        self._runs[name].append((start, start + values.size))

    def take(self, field: str, names: Sequence[str] = (), along: str = "") -> xr.Variable:
        """The array of a field, or those of several `names` stacked `along` a new dimension."""
        spools = [self._completed(name) for name in names or [field]]
        data: NDArray[Any] | indexing.LazilyIndexedArray
        if self._folder:
            data = indexing.LazilyIndexedArray(_Unread(spools, self._shape, self._axes))
        else:
            arrays = [s.read(0, s.size).reshape(self._shape).transpose(self._axes) for s in spools]
            data = np.ascontiguousarray(arrays if along else arrays[0][None])
        stack = xr.Variable((along, *self._sizes), data, variable(field, (), 0).attrs)
        return stack if along else stack[0]

    def _completed(self, name: str) -> Spool:
        """A case that has no such value gets NaN, or no code."""
        spool, end = self._spools.pop(name), 0
        missing = np.nan if spool.dtype.kind == "f" else NO_CODE
        for start, stop in [*sorted(self._runs.pop(name)), (spool.size, spool.size)]:
            for gap in range(end, start, block_size()):
                spool.write(gap, np.full(min(block_size(), start - gap), missing))
            end = stop
        return spool


class _Unread(BackendArray):
    """A stack of spools as an array that xarray reads only where it is asked to."""

    def __init__(self, spools: Sequence[Spool], stored: Sequence[int], axes: Sequence[int]):
        self._spools, self._axes = spools, list(axes)
        self._strides = [math.prod(stored[axis + 1 :]) for axis in range(len(stored))]
        self.shape, self.dtype = (len(spools), *(stored[axis] for axis in axes)), spools[0].dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> NDArray[Any]:
        support = indexing.IndexingSupport.BASIC
        return np.asarray(indexing.explicit_indexing_adapter(key, self.shape, support, self._read))

    def __deepcopy__(self, _: object) -> "_Unread":
        return self

    def _read(self, key: tuple[int | slice, ...]) -> NDArray[Any]:
        picked = [range(size)[part] for size, part in zip(self.shape, key, strict=True)]
        layers, *spans = (one if isinstance(one, range) else range(one, one + 1) for one in picked)
        values = np.empty((len(layers), *map(len, spans)), self.dtype)
        order = np.argsort(self._axes).tolist()
        start = sum(spans[n].start * by for n, by in zip(order, self._strides, strict=True))
        steps = [spans[n].step * by for n, by in zip(order, self._strides, strict=True)]
        for number, layer in enumerate(layers if values.size else ()):
            _fill(values[number].transpose(order), self._spools[layer], start, steps)
        return values.reshape([len(one) for one in picked if isinstance(one, range)])


def _fill(values: NDArray[Any], spool: Spool, start: int, steps: list[int]) -> None:
    """Read evenly spaced values in one run, or by halves if that would be mostly gaps."""
    length = 1 + sum((count - 1) * step for count, step in zip(values.shape, steps, strict=True))
    if length <= max(min(2 * values.size, block_size()), _SHORTEST_READ):
        strides = [step * values.itemsize for step in steps]
        values[...] = as_strided(spool.read(start, start + length), values.shape, strides)
        return
    axis = next(axis for axis, count in enumerate(values.shape) if count > 1)
    half, before = values.shape[axis] // 2, (slice(None),) * axis
    _fill(values[(*before, slice(half))], spool, start, steps)
    _fill(values[(*before, slice(half, None))], spool, start + half * steps[axis], steps)
