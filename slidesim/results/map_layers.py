"""A map's variables, made and read a few rows at a time."""

import json
import re
from collections.abc import Sequence

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from slidesim.core.errors import InputError
from slidesim.gis.grid import strips_of
from slidesim.gis.sheets import Block, Sheet
from slidesim.results.fields import FIELDS, NO_CODE, Field, variable


class _Unread(BackendArray):
    """Sheets as an array that xarray reads only where it is asked to."""

    def __init__(self, sheets: Sheet | Sequence[Sheet]) -> None:
        self._sheets = [sheets] if isinstance(sheets, Sheet) else sheets
        first = self._sheets[0]
        self.shape = first.shape if isinstance(sheets, Sheet) else (len(sheets), *first.shape)
        self.dtype = first[:1].dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Block:
        support = indexing.IndexingSupport.BASIC
        return np.asarray(indexing.explicit_indexing_adapter(key, self.shape, support, self._read))

    def __deepcopy__(self, _: object) -> "_Unread":
        return self

    def _read(self, key: tuple[int | slice, ...]) -> Block:
        bands, rows, columns = (
            np.arange(size)[part]
            for size, part in zip(
                (len(self._sheets), *self.shape[-2:]), (0, *key)[-3:], strict=True
            )
        )
        values = np.empty((bands.size, rows.size, columns.size), self.dtype)
        step = (key[-2].step if isinstance(key[-2], slice) else None) or 1
        for band, number in enumerate(bands.ravel().tolist()):
            for strip in strips_of((rows.size, self.shape[-1])):
                wanted = rows.ravel()[strip]
                block = self._sheets[number][wanted[0] : wanted[-1] + 1]
                values[band, strip] = block[::step, key[-1]].reshape(len(wanted), -1)
        return values.reshape(bands.shape + rows.shape + columns.shape)


def require_map(dataset: xr.Dataset) -> None:
    if (kind := dataset.attrs.get("slidesim_kind")) != "map":
        raise InputError(
            f"this is the result of {kind or 'another program'}; give a map.nc", code="not-a-map"
        )


def on_map(name: str, sheets: Sheet | Sequence[Sheet], like: Field | None = None) -> xr.Variable:
    """A variable on y and x, or with a sheet for each limit. Its values are read when needed."""
    data = indexing.LazilyIndexedArray(_Unread(sheets))
    return xr.Variable(("limit", "y", "x")[-data.ndim :], data, variable(name, (), 0, like).attrs)


def coded(name: str, codes: Sheet, labels: Sequence[str], long_name: str = "") -> xr.Variable:
    """A map of codes. CF's meanings are single words, so `labels` keeps the text for people."""
    made = on_map(name, codes, FIELDS["zone"]._replace(long_name=long_name) if long_name else None)
    words = [label.replace("≥", "from").replace("<", "below") for label in labels]
    words = [re.sub(r"[^A-Za-z0-9.+-]+", "_", word).strip("_") for word in words]
    if len(set(words) - {""}) < len(words):
        words = [f"{name}_{code}" for code in range(len(words))]
    made.attrs["flag_values"] = np.arange(len(labels), dtype=made.dtype)
    made.attrs["flag_meanings"] = " ".join(words)
    made.attrs["labels"] = json.dumps(list(labels), ensure_ascii=False)
    return made


def with_layers(dataset: xr.Dataset, **layers: xr.Variable) -> xr.Dataset:
    """The map with these variables, which point to its CRS. CF has no word for an unknown one.

    They are computed at once if the map is in memory, and otherwise when they are read.
    """
    on_grid = [one for one in dataset.variables.values() if one.ndim > 1]
    for layer in layers.values():
        if "x" in layer.dims and "crs_wkt" in dataset["crs"].attrs:
            layer.attrs["grid_mapping"] = "crs"
        if on_grid and all(one._in_memory for one in on_grid):
            layer.load()
    return dataset.assign(layers)


def has_codes(layer: xr.DataArray) -> bool:
    # A mask such as `status == 2` may have kept the attributes of the codes.
    return "flag_values" in layer.attrs and layer.dtype != bool


def sheet_of(layer: xr.DataArray) -> Sheet:
    """A layer on y and x. Codes are whole numbers, though a file gives floats if it has gaps."""
    values = layer.variable if layer.dims == ("y", "x") else layer.variable.transpose("y", "x")

    def read(rows: slice) -> Block:
        block: Block = values[rows].values
        if block.dtype.kind == "f" and has_codes(layer):
            return np.where(np.isnan(block), NO_CODE, block).astype(layer.flag_values.dtype)
        return block

    return Sheet((values.shape[0], values.shape[1]), read)


def bands_of(layer: xr.DataArray) -> list[Sheet]:
    """One sheet, or one for each value along a third dimension."""
    others = [dim for dim in layer.dims if dim not in ("y", "x")]
    if not others:
        return [sheet_of(layer)]
    return [s for n in range(layer.sizes[others[0]]) for s in bands_of(layer.isel({others[0]: n}))]


def cell_areas(dataset: xr.Dataset) -> Sheet:
    """Square metres, whether the map holds one value a row or one a cell."""
    if (areas := dataset["cell_area"]).ndim == 2:
        return sheet_of(areas)
    return Sheet((dataset.sizes["y"], dataset.sizes["x"]), areas.values[:, None].__getitem__)


def labels_of(layer: xr.DataArray) -> list[str]:
    if "labels" in layer.attrs:
        return list(json.loads(layer.attrs["labels"]))
    return [word.replace("_", " ") for word in layer.attrs["flag_meanings"].split()]
