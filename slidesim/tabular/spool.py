"""A long row of numbers, in memory or on disk, that is written and read in runs."""

import tempfile
import threading
import weakref
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from slidesim.core.space import nearest_folder


class Spool:
    """In a file in `folder`, or with none in memory. It is read only where it has been written.

    The file has no name, so it goes with the process, however that ends.
    """

    def __init__(self, size: int, dtype: DTypeLike, folder: Path | None) -> None:
        self.size, self.dtype = size, np.dtype(dtype)
        self._array = np.empty(size, dtype) if folder is None else None
        if folder is not None:
            # Not a memory map, whose pages would count as the process's memory.
            self._file = tempfile.TemporaryFile(dir=nearest_folder(folder))  # noqa: SIM115
            self._turn = threading.Lock()
            weakref.finalize(self, self._file.close)

    def read(self, start: int, stop: int) -> NDArray[Any]:
        """From memory it is a view, and no copy."""
        if self._array is not None:
            return self._array[start:stop]
        values = np.empty(stop - start, self.dtype)
        with self._turn:
            self._file.seek(start * self.dtype.itemsize)
            self._file.readinto(values.data)
        return values

    def write(self, start: int, values: ArrayLike) -> None:
        run = np.ascontiguousarray(values, self.dtype).ravel()
        if self._array is not None:
            self._array[start : start + run.size] = run
            return
        with self._turn:
            self._file.seek(start * self.dtype.itemsize)
            self._file.write(run.data)
            self._file.flush()
