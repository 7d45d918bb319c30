"""A map's areas over the limit: their polygons in a GeoPackage, and a table of the worst."""

import errno
import warnings
from collections.abc import Iterator
from pathlib import Path

import xarray as xr

from slidesim.results.map_areas import Columns, connected_areas, outline_limit_cm, worst_of
from slidesim.results.spreadsheet import write_csv

_WORST = 100


def write_areas(dataset: xr.Dataset, polygons: Path, table: Path) -> None:
    worst = worst_of(_written(dataset, polygons), _WORST)
    write_csv(table, list(worst), zip(*(column.tolist() for column in worst.values()), strict=True))


def _written(dataset: xr.Dataset, path: Path) -> Iterator[Columns]:
    """Each batch of areas, once it is in the file."""
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import write

    about = {"DESCRIPTION": f"Slip of {outline_limit_cm(dataset):g} cm or more, or a collapse"}
    for number, areas in enumerate(connected_areas(dataset, outlines=True)):
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "'crs' was not provided")
                write(
                    str(path.resolve()),
                    shapely.to_wkb(areas.pop("geometry")),
                    list(areas.values()),
                    list(areas),
                    layer="areas",
                    driver="GPKG",
                    geometry_type="Polygon",
                    crs=dataset["crs"].attrs.get("crs_wkt"),
                    append=number > 0,
                    dataset_options={"VERSION": "1.2"},  # which an older GIS opens with no warning
                    layer_options=about,
                )
        except (DataSourceError, DataLayerError) as error:
            raise OSError(errno.EIO, str(error)) from error
        yield areas
