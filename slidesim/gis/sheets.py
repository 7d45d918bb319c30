"""Values on a grid, computed or read a few rows at a time so that any map fits in memory."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike, NDArray

from slidesim.core.space import require_space
from slidesim.gis.grid import Grid, strips_of
from slidesim.tabular.spool import Spool

SMALLER = "For a smaller map, give map.area or a greater map.resolution_m"

Block: TypeAlias = NDArray[Any]  # some whole rows of a grid, of numbers, codes or flags


class Sheet(NDArrayOperatorsMixin):
    """A value for each cell. `sheet[rows]` gives whole rows, which the caller must not change.

    Arithmetic, comparisons and NumPy's ufuncs give another sheet, and do no work until it is read.
    """

    ndim = 2

    def __init__(self, shape: tuple[int, int], read: Callable[[slice], Block]) -> None:
        self.shape, self._read = shape, read
        self._last: tuple[slice, Block] | None = None

    def __getitem__(self, rows: slice) -> Block:
        rows = slice(*rows.indices(self.shape[0])[:2])
        last = self._last
        if last is None or last[0] != rows:  # each zone of a tile asks for the same rows
            shape = (rows.stop - rows.start, self.shape[1])
            last = self._last = rows, np.broadcast_to(self._read(rows), shape)
        return last[1]

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *values: "Cells", **_: object
    ) -> "Cells":
        if method != "__call__":
            raise TypeError("a sheet is reduced with count(), first() or greatest()")
        return cellwise(ufunc, *values)

    def __bool__(self) -> bool:
        raise TypeError("a sheet is neither true nor false; use first() or count()")

    def blocks(self) -> Iterator[tuple[slice, Block]]:
        return ((rows, self[rows]) for rows in strips_of(self.shape))

    def count(self) -> int:
        """How many cells are true."""
        return sum(int(np.count_nonzero(block)) for _, block in self.blocks())

    def first(self) -> int | None:
        """The first cell that is true, counted row by row."""
        for rows, block in self.blocks():
            if block.any():
                return int(rows.start * self.shape[1] + block.argmax())
        return None

    def at_cell(self, cell: int) -> float:
        row, column = divmod(cell, self.shape[1])
        return float(self[row : row + 1][0, column])

    def whole(self) -> Block:
        return np.concatenate([block for _, block in self.blocks()])


Cells: TypeAlias = float | Sheet  # one number for all cells, or one for each


class Store(Sheet):
    """A sheet that is written as `store[rows] = block`: in memory, or in a file in `folder`."""

    def __init__(self, shape: tuple[int, int], dtype: DTypeLike, folder: Path | None) -> None:
        self.dtype, (height, width) = np.dtype(dtype), shape
        size = height * width * self.dtype.itemsize
        require_space(folder, size, f"a layer of {height:,} × {width:,} cells", SMALLER)
        self._spool = spool = Spool(height * width, dtype, folder)
        super().__init__(
            shape, lambda rows: spool.read(rows.start * width, rows.stop * width).reshape(-1, width)
        )

    def __setitem__(self, rows: slice, block: Block) -> None:
        self._last = None
        start, stop, _ = rows.indices(self.shape[0])
        values = np.broadcast_to(block, (stop - start, self.shape[1]))
        self._spool.write(start * self.shape[1], values)

    def whole(self) -> Block:
        return self._read(slice(0, self.shape[0]))


def kept(sheet: Sheet, folder: Path | None) -> Store:
    """The same values, computed once."""
    store = Store(sheet.shape, sheet[:1].dtype, folder)
    for rows, block in sheet.blocks():
        store[rows] = block
    return store


def everywhere(values: Cells, shape: tuple[int, int]) -> Sheet:
    return values if isinstance(values, Sheet) else Sheet(shape, lambda _: np.asarray(values))


def from_coordinates(grid: Grid, function: Callable[[Block, Block], Block]) -> Sheet:
    """`function(x, y)` gets the centres of some cells, as two arrays of rows and columns."""
    x, y = grid.x, grid.y
    return Sheet(grid.shape, lambda rows: function(*np.broadcast_arrays(x, y[rows, None])))


@overload
def cellwise(function: Callable[..., object], first: Sheet, /, *others: Cells) -> Sheet: ...
@overload
def cellwise(function: Callable[..., object], /, *values: Cells) -> Cells: ...
def cellwise(function: Callable[..., Any], /, *values: Cells) -> Cells:
    """The function of these sheets and numbers, cell by cell. Of numbers alone, it is a number."""
    sheets = [one for one in values if isinstance(one, Sheet)]
    if not sheets:
        return float(function(*values))
    return Sheet(
        sheets[0].shape,
        lambda rows: function(*(one[rows] if isinstance(one, Sheet) else one for one in values)),
    )


def greatest(values: Cells) -> float:
    """The greatest value, or NaN if no cell has one."""
    if not isinstance(values, Sheet):
        return float(values)
    return float(np.fmax.reduce([np.fmax.reduce(block, axis=None) for _, block in values.blocks()]))


def first_true(flags: Cells) -> int | None:
    """The first cell that is true, counted row by row."""
    return flags.first() if isinstance(flags, Sheet) else 0 if flags else None


def single(values: Sheet) -> Sheet:
    return cellwise(lambda block: block.astype(np.float32, copy=False), values)
