"""Reading a scenario's layers onto the map's grid."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from slidesim.core.errors import InputError, suggest
from slidesim.maps.features import Feature, read_features
from slidesim.maps.grid import Grid, could_be_degrees, parse_crs
from slidesim.maps.rasters import SAMPLE_DEM, Raster, open_raster, sample_dem
from slidesim.maps.resampling import Kind, resample
from slidesim.study.map_table import LayerOptions
from slidesim.study.scenario import Scenario

_STATE_CRS = 'State it with map.crs, such as "EPSG:4326" for longitude and latitude'


@contextmanager
def about(place: object) -> Iterator[None]:
    """Lead each problem with the key or the file that it is about."""
    try:
        yield
    except InputError as error:
        raise error.within(place) from None


class LayerReader:
    """Keeps the grid, which the first raster sets, and the files and warnings met on the way."""

    grid: Grid

    def __init__(self, scenario: Scenario) -> None:
        assert scenario.map is not None
        self.scenario, self.table = scenario, scenario.map
        self.files: list[str] = []
        self.warnings: list[str] = []
        self.terrain_cells: Any = False  # where the terrain has data, once it is read
        self._keys: set[str] = set()
        self._read: dict[tuple[str, str], Any] = {}
        with about("map.crs"):
            self.stated_crs = None if self.table.crs is None else parse_crs(self.table.crs)

    def path(self, name: str) -> Path:
        path = self.scenario.path(name)
        if "\0" in name or not path.is_file():
            hint = "Paths start from the scenario file's folder"
            if name.lower().startswith("sample:"):
                hint = f'The one sample is dem = "{SAMPLE_DEM}"'
            elif name.replace(".", "", 1).isdecimal():
                hint = "Write a number with no quotes"
            elif "://" in name:
                hint = "Download it first"
            raise InputError(f"there is no file {path}. {hint}")
        self.files.append(name)
        return path

    def options(self, key: str) -> LayerOptions:
        self._keys.add(key := key.rpartition(".")[2])
        return self.table.layer.get(key, LayerOptions())

    @contextmanager
    def _open(self, key: str, name: str) -> Iterator[Raster]:
        options = self.options(key)
        if name.lower() == SAMPLE_DEM:
            yield sample_dem()
            return
        with open_raster(self.path(name), options) as raster:
            folder = PurePosixPath(name.replace("\\", "/")).parent
            self.files += [str(folder / file.name) for file in raster.side_files]
            yield raster

    def first(self, key: str, name: str) -> tuple[Any, str]:
        """The values and the declared unit of the raster that sets the grid."""
        with about(key), self._open(key, name) as raster:
            self.grid = grid = self._placed(raster.grid)
            if grid.crs is None and grid.looks_geographic:
                raise InputError(f"has no CRS, and its cells seem to be in degrees. {_STATE_CRS}")
            if grid.crs is None:
                self.warnings.append(
                    f"{name} has no CRS, so its coordinates are taken as metres and the results "
                    "have no CRS either. State it with map.crs."
                )
            elif self.stated_crs and raster.grid.crs and not self.stated_crs.equals(grid.crs, True):
                self.warnings.append(
                    f"{name} keeps its own CRS, {grid.crs.name}: map.crs serves only files that "
                    f"have none. To replace it, give crs in [map.layer.{key.rpartition('.')[2]}]."
                )
            return raster.whole(), raster.units

    def _placed(self, grid: Grid) -> Grid:
        grid = replace(grid, crs=grid.crs or self.stated_crs)
        degrees = could_be_degrees(*grid.bounds, margin=abs(grid.transform.e))
        if grid.is_geographic and not degrees:
            raise InputError(f"its coordinates ({grid}) cannot be degrees; state its true CRS")
        return grid

    def raster(self, key: str, name: str, kind: Kind = "number") -> Any:
        """A raster's values on the grid."""
        known = (key.rpartition(".")[2], name)
        if known not in self._read:
            with about(key), self._open(key, name) as raster:
                if not (raster.grid.crs is None and self.grid.has_cells_of(raster.grid)):
                    raster = raster._replace(grid=self._placed(raster.grid))
                self._read[known] = self.onto_grid(raster, name, kind)
        return self._read[known]

    def polygon_values(self, key: str, name: str, read: Callable[[str], Any]) -> Any:
        """A property of the zones' polygons on the grid, with the options that a raster takes."""
        known, options = (key.rpartition(".")[2], name), self.options(key)
        if known not in self._read:
            values = read(name)
            self._read[known] = np.where(values == options.nodata, np.nan, values * options.scale)
        return self._read[known]

    def onto_grid(self, raster: Raster, name: str, kind: Kind = "number") -> Any:
        source = raster.grid
        if (source.crs is None) != (self.grid.crs is None) and not self.grid.has_cells_of(source):
            lacking = "has no CRS" if source.crs is None else "has a CRS but the terrain has none"
            raise InputError(f"{lacking}, and their grids differ. {_STATE_CRS}")
        values = resample(raster, self.grid, kind)
        self.note_gaps(name, np.isnan(values))
        return values

    def note_gaps(self, name: str, missing: Any) -> None:
        """Say how much of the terrain a layer leaves without data."""
        if missing.all():
            raise InputError(
                f"has no data where it overlaps the terrain ({self.grid}). Check that it is the "
                "right file, and the CRS of both"
            )
        if count := np.count_nonzero(missing & self.terrain_cells):
            self.warnings.append(f"{name} has no data in {count:,} cells of the terrain.")

    def number_or_raster(self, key: str, value: float | str, kind: Kind = "number") -> Any:
        return self.raster(key, value, kind) if isinstance(value, str) else value

    def features(self, key: str, name: str) -> list[Feature]:
        crs = self.options(key).crs
        return read_features(
            self.path(name), self.grid, parse_crs(crs) if crs else None, self.stated_crs
        )

    def refuse_unused_options(self, spare: set[str]) -> None:
        for key in self.table.layer.keys() - self._keys - spare:
            remedy = suggest(key, sorted(self._keys))
            raise InputError(f"[map.layer.{key}]: no key of that name gives a raster; {remedy}")

    def refuse(self, key: str, name: object, values: Any, bad: Any, wanted: str) -> None:
        """Name the first cell at which a layer, or a plain number, is `bad`."""
        if not np.any(bad):
            return
        if np.ndim(values) == 0:
            raise InputError(f"{key} is {values:g}, but must be {wanted}")
        cell = int(np.argmax(bad))
        raise InputError(
            f"{key}: {name} gives {values.flat[cell]:g} at {self.grid.place(cell)}, but must be "
            f"{wanted}. Correct the file, "
            f"or give nodata or scale in [map.layer.{key.rpartition('.')[2]}]"
        )
