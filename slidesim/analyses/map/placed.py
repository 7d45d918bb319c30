"""A scenario's file of points or lines, on the map's grid."""

from slidesim.analyses.map.layers import LayerReader
from slidesim.gis.places import Place, read_places
from slidesim.gis.vector_files import side_files
from slidesim.tabular import file_of


def crs_option(key: str) -> str:
    return f"crs in [map.layer.{key}]"


def places_of(reader: LayerReader, key: str, name: str, kind: str) -> list[Place]:
    """`name` may go on inside its file, to a sheet or a layer."""
    path = reader.scenario.path(name)
    if "\0" in name or path.is_file() or not file_of(path).is_file():
        reader.add_side_files(name, side_files(reader.path(name)))
    else:
        reader.files.append(name)
    stated = reader.crs_of(key)
    return read_places(path, reader.grid, kind, stated, reader.stated_crs, crs_option(key))
