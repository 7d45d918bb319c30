"""Reading a scenario's layers onto the map's grid."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike
from pyproj import CRS

from slidesim.analyses.map.extent import area_of, at_resolution, clipped
from slidesim.core.errors import InputError, suggest, within
from slidesim.core.messages import Datum, Message, coded
from slidesim.gis.conversion import Conversion, Wanted
from slidesim.gis.errors import bad_crs
from slidesim.gis.features import Feature, feature_numbers
from slidesim.gis.fills import Survey
from slidesim.gis.grid import Grid, could_be_degrees, parse_crs
from slidesim.gis.layer_options import LayerOptions
from slidesim.gis.rasters import (
    SAMPLE_DEM,
    Raster,
    in_memory,
    open_raster,
    sample_dem,
    with_options,
)
from slidesim.gis.resampling import Kind, resample
from slidesim.gis.shakemap import as_shakemap_layer
from slidesim.gis.sheets import Cells, Sheet, Store, cellwise, first_true, kept
from slidesim.gis.statements import Statement
from slidesim.gis.units import unit_of_key
from slidesim.gis.vector_files import side_files
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.scenario import Scenario

_STATE_CRS = 'State it with map.crs, such as "EPSG:4326" for longitude and latitude'
_VALUE_OPTIONS = ("scale", "nodata", "units")
_MOST_IN_MEMORY = 1 << 19  # cells


def map_table_of(scenario: Scenario) -> MapLayers:
    if scenario.map is None:
        raise InputError(
            "this analysis needs a [map] table; add it, as in the example map-jacksboro.toml",
            code="table-missing",
        )
    return scenario.map


class LayerReader:
    """Keeps the grid, which the first raster sets, and the files and warnings met on the way."""

    grid: Grid
    _given_grid: Grid  # the first raster's own, before `area` and `resolution_m`

    def __init__(self, scenario: Scenario, folder: Path | None = None) -> None:
        """A large map's layers are kept on the disk of `folder`, if one is given."""
        self.scenario, self.table, self.folder = scenario, map_table_of(scenario), folder
        self.files: list[str] = []
        self.warnings: list[str] = []
        self.terrain_cells: Sheet | None = None  # where the terrain has data, once it is read
        self.area: Sheet | None = None  # the cells within `map.area`
        # What the result stores beside the usual: layers, other variables, and attributes.
        self.outputs: dict[str, Sheet] = {}
        self.variables: dict[str, xr.Variable] = {}
        self.attrs: dict[str, str] = {}
        self._used: dict[str, set[str]] = {}  # the options that took effect, by key
        self._read: dict[tuple[str, str], Sheet] = {}
        with within("map.crs"):
            self.stated_crs = None if self.table.crs is None else parse_crs(self.table.crs)

    def keep(self, sheet: Sheet) -> Store:
        """The same values, computed once."""
        return kept(sheet, self.folder)

    def store(self, dtype: DTypeLike) -> Store:
        return Store(self.grid.shape, dtype, self.folder)

    def warn(self, code: str, text: str, **data: Datum) -> None:
        self.warnings.append(Message(code, text, **data))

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
            raise InputError(f"there is no file {path}. {hint}", code="file-missing")
        self.files.append(name)
        return path

    def options(self, key: str, used: Iterable[str] = ("crs",)) -> LayerOptions:
        """The key's `[map.layer]` table, of which the caller heeds the options in `used`."""
        self._used.setdefault(key := key.rpartition(".")[2], set()).update(used)
        return self.table.layer.get(key, LayerOptions())

    def crs_of(self, key: str) -> CRS | None:
        """That which the key's `[map.layer]` table states."""
        return parse_crs(text) if (text := self.options(key).crs) else None

    def note(self, name: str, doubts: Iterable[str]) -> None:
        self.warnings += (coded(doubt).reworded(f"{name} {doubt}", file=name) for doubt in doubts)

    def add_side_files(self, name: str, files: Iterable[Path]) -> None:
        folder = PurePosixPath(name.replace("\\", "/")).parent
        self.files += [str(folder / file.name) for file in files]

    @contextmanager
    def opened(self, key: str, name: str, *, sets_grid: bool = False) -> Iterator[Raster]:
        """A raster, in its own CRS or the scenario's. Problems name the key and the file."""
        with ExitStack() as stack:
            stack.enter_context(within(key))
            raster = found = stack.enter_context(self._open(key, name))
            if sets_grid:
                self._set_grid(key, name, found.grid)
                try:
                    self._narrow()
                except InputError:  # it is no fault of this file, so it must not be led by its name
                    stack.close()
                    raise
            vertical = self.stated_crs.axis_info[2:] if self.stated_crs else []
            if sets_grid and found.grid.crs is None and vertical:
                heights = Statement("map.crs", vertical[0].unit_name, of_heights=True)
                raster = found._replace(statements=(*found.statements, heights))
            if raster.grid.crs is None and self._given_grid.has_cells_of(raster.grid):
                yield raster
            else:
                yield raster._replace(grid=self._placed(raster.grid))

    @contextmanager
    def _open(self, key: str, name: str) -> Iterator[Raster]:
        if name.lower() == SAMPLE_DEM:
            yield with_options(sample_dem(), self.options(key, _VALUE_OPTIONS))
            return
        path, options = self.path(name), self.options(key, LayerOptions.model_fields)
        with open_raster(path, options) as raster:
            self.add_side_files(name, raster.side_files)
            yield as_shakemap_layer(raster, path, key, options)

    def _set_grid(self, key: str, name: str, own: Grid) -> None:
        self.grid = self._given_grid = grid = self._placed(own)
        if grid.crs is None and grid.looks_geographic:
            raise InputError(
                f"has no CRS, and its cells seem to be in degrees. {_STATE_CRS}", code="crs-missing"
            )
        if grid.crs is None:
            self.warn(
                "crs-missing",
                f"{name} has no CRS, so its coordinates are taken as metres and the results "
                "have no CRS either. State it with map.crs.",
            )
        elif self.stated_crs and own.crs and not self.stated_crs.equals(grid.crs, True):
            self.warn(
                "idle-key",
                f"{name} keeps its own CRS, {grid.crs.name}: map.crs serves only files that "
                f"have none. To replace it, give crs in [map.layer.{key.rpartition('.')[2]}].",
            )

    def _narrow(self) -> None:
        """Apply `resolution_m` and `area` to the grid."""
        table, area = self.table, list[Feature]()
        if table.resolution_m is not None:
            with within("map.resolution_m"):
                self.grid = at_resolution(self.grid, table.resolution_m)
        if table.area is not None:
            with within("map.area"):
                given = self.path(table.area) if isinstance(table.area, str) else table.area
                crs = None
                if isinstance(given, Path):
                    self.add_side_files(str(table.area), side_files(given))
                    crs = self.crs_of("map.area")
                else:
                    self.note_unused(["area_layer"], "the area is a box")
                area = area_of(given, self.grid, crs, self.stated_crs, table.area_layer)
                # A slope needs the heights around its cell.
                self.grid = clipped(self.grid, area, margin=int(table.dem is not None))
        if max(np.prod(grid.shape) for grid in (self.grid, self._given_grid)) <= _MOST_IN_MEMORY:
            self.folder = None
        if area:
            self.area = feature_numbers(area, self.grid, self.folder) >= 0

    def _placed(self, grid: Grid) -> Grid:
        grid = replace(grid, crs=grid.crs or self.stated_crs)
        degrees = could_be_degrees(*grid.bounds, margin=abs(grid.transform.e))
        if grid.is_geographic and not degrees:
            raise bad_crs(f"its coordinates ({grid}) cannot be degrees; state its true CRS")
        return grid

    def raster(self, key: str, name: str, kind: Kind = "number") -> Sheet:
        """A raster's values on the grid, in the unit that the key's name ends in."""
        known = (key.rpartition(".")[2], name)
        if known not in self._read and kind == "class":
            with self.opened(key, name) as raster:
                self._used[known[0]].discard("units")
                self.note(name, raster.doubts)
                self._read[known] = self.onto_grid(raster, name, kind)
        elif known not in self._read:
            self._read[known], _ = self.measured(Wanted(key, (unit_of_key(key),)), name, kind)
        return self._read[known]

    def measured(
        self, wanted: Wanted, name: str, kind: Kind = "number", *, sets_grid: bool = False
    ) -> tuple[Sheet, Conversion]:
        """A raster's values on the grid, and how they came to be in one of the wanted units."""
        with self.opened(wanted.key, name, sets_grid=sets_grid) as raster:
            self._check_comparable(raster.grid)
            values, conversion = self._converted(raster, wanted, name, kind)
            self.note_gaps(name, cellwise(np.isnan, values))
        return values, conversion

    def _converted(
        self, raster: Raster, wanted: Wanted, name: str, kind: Kind = "number"
    ) -> tuple[Sheet, Conversion]:
        conversion = Conversion(raster, wanted, self.options(wanted.key, _VALUE_OPTIONS))
        # Fills are sought among the stored numbers, since resampling blends them with the rest.
        survey = Survey()
        values = resample(
            conversion.applied_to(survey.watching(raster)), self.grid, kind, self.folder
        )
        if fills := conversion.fills(survey):
            values = resample(conversion.applied_to(raster, fills), self.grid, kind, self.folder)
        conversion.judge(survey)
        self.note(name, conversion.doubts)
        return values, conversion

    def polygon_values(self, key: str, name: str, read: Callable[[str], Sheet]) -> Sheet:
        """A property of the zones' polygons on the grid, with the options that a raster takes."""
        known = (key.rpartition(".")[2], name)
        if known not in self._read:
            raster = with_options(in_memory(read(name), self.grid), self.options(key, ()))
            self._read[known], _ = self._converted(raster, Wanted(key, (unit_of_key(key),)), name)
        return self._read[known]

    def onto_grid(self, raster: Raster, name: str, kind: Kind = "number") -> Sheet:
        self._check_comparable(raster.grid)
        values = resample(raster, self.grid, kind, self.folder)
        self.note_gaps(name, cellwise(np.isnan, values))
        return values

    def _check_comparable(self, source: Grid) -> None:
        if (source.crs is None) != (self.grid.crs is None) and not self._given_grid.has_cells_of(
            source
        ):
            lacking = "has no CRS" if source.crs is None else "has a CRS but the terrain has none"
            raise InputError(f"{lacking}, and their grids differ. {_STATE_CRS}", code="crs-missing")

    def note_gaps(self, name: str, missing: Sheet) -> None:
        """Say how much of the terrain a layer leaves without data."""
        if (~missing).first() is None:
            raise InputError(
                f"has no data where it overlaps the terrain ({self.grid}). Check that it is the "
                "right file, and the CRS of both",
                code="no-data",
            )
        if self.terrain_cells is not None and (count := (missing & self.terrain_cells).count()):
            self.warn("data-gaps", f"{name} has no data in {count:,} cells of the terrain.")

    def number_or_raster(self, key: str, value: float | str, kind: Kind = "number") -> Cells:
        return self.raster(key, value, kind) if isinstance(value, str) else value

    def note_unused(self, keys: Iterable[str], reason: str) -> None:
        """Warn of those of these keys of `[map]` that differ from their defaults."""
        for key in keys:
            if getattr(self.table, key) != type(self.table).model_fields[key].default:
                self.warn("idle-key", f"map.{key} has no effect, since {reason}.")

    def refuse_unused_options(self, spare: set[str]) -> None:
        """Refuse a table whose key gives no file, and warn of every other key with no effect.

        A `spare` key is often switched between a file and a number, so it gets only a warning.
        """
        for key, options in self.table.layer.items():
            if key not in self._used and key not in spare and not getattr(self.table, key, None):
                remedy = suggest(key, sorted(self._used))
                raise InputError(
                    f"[map.layer.{key}]: no key of that name gives a raster; {remedy}",
                    code="unknown-key",
                )
            reason = (
                "does not apply to that layer" if key in self._used else "has no file to act on"
            )
            for option in options.model_dump(exclude_defaults=True):
                if option not in self._used.get(key, ()):
                    self.warn("idle-key", f"map.layer.{key}.{option} has no effect: it {reason}.")
        if self.table.dem is None:
            self.note_unused(["elevation_units"], "there is no DEM")

    def refuse(
        self, key: str, name: object, values: Cells, bad: Cells, wanted: str, remedy: str = ""
    ) -> None:
        """Name the first cell at which a layer, or a plain number, is `bad`."""
        if (cell := first_true(bad)) is not None:
            self.refuse_at(cell, key, name, values, wanted, remedy)

    def refuse_at(
        self,
        cell: int,
        key: str,
        name: object,
        values: Cells,
        wanted: str,
        remedy: str = "",
        grid: Grid | None = None,
    ) -> None:
        if not isinstance(values, Sheet):
            raise InputError(f"{key} is {values:g}, but must be {wanted}", code="out-of-range")
        place = (grid or self.grid).place(cell)
        raise InputError(
            f"{key}: {name} gives {values.at_cell(cell):g} at {place}, but must be "
            f"{wanted}. {remedy or 'Correct the file, or give nodata, units or scale'} in "
            f"[map.layer.{key.rpartition('.')[2]}]",
            code="out-of-range",
        )
