"""One layer of a Shapefile, a GeoPackage or GeoJSON, each of which may be zipped.

GDAL never sees the user's file, since a file can name others, or an address to fetch. It gets a
copy in a private folder, under a name that fits one driver only, and with the CRS taken out.
"""

import codecs
import json
import re
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import NDArray

from slidesim.core.errors import InputError, suggest, within
from slidesim.gis.errors import bad_vectors
from slidesim.tabular import decode, read_bytes
from slidesim.tabular.archives import is_zip, unzip
from slidesim.tabular.decoding import text_or_nothing

_SHAPEFILE, _SQLITE = b"\0\0'\n", b"SQLite format 3\0"
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SUFFIXES = (".shp", ".gpkg", ".geojson")
_NOT_READ = (".kml", ".kmz", ".gml", ".dxf", ".tab", ".mif", ".fgb")
_SHAPE_KINDS = {1: "point", 3: "line", 5: "polygon", 8: "point"}
_DAMAGED = "is damaged or cut short ({}). Copy it again, or export it as GeoJSON"


class VectorLayer(NamedTuple):
    geometries: NDArray[np.object_]  # well-known binary, or None
    properties: list[dict[str, object]]  # each feature's, less the empty ones
    crs: str | None = None
    is_geojson: bool = False


def is_vector_file(path: Path) -> bool:
    """By its content, or else by its name, so that a damaged file is refused as what it is."""
    start, suffix = read_bytes(path, first=4096, max_bytes=1 << 50), path.suffix.lower()
    if suffix in _NOT_READ:
        raise bad_vectors(
            f"{path}: {path.suffix} files are not read. Export the layer as GeoPackage, Shapefile "
            "or GeoJSON, from a GIS or with ogr2ogr"
        )
    if suffix in _SHAPEFILE_PARTS:
        raise bad_vectors(f"{path}: is only a part of a Shapefile. Name the .shp file beside it")
    if is_zip(start):
        data = read_bytes(path)
        with within(path):
            return bool(_layer_files(list(unzip(data))))
    if start.startswith((_SHAPEFILE, _SQLITE)) or suffix in (*_SUFFIXES, ".json"):
        return True
    return text_or_nothing(start).lstrip().startswith("{")


def side_files(path: Path) -> list[Path]:
    """The other parts of a Shapefile, or a GeoPackage's journal of edits that are still open."""
    start = read_bytes(path, first=16, max_bytes=1 << 50)
    names = [path.stem + end for end in _SHAPEFILE_PARTS] * start.startswith(_SHAPEFILE)
    names += [f"{path.name}-wal"] * start.startswith(_SQLITE)
    beside = {file.name: file for file in path.parent.iterdir()} if names else {}
    return [beside[found] for name in names if (found := _any_case(name, beside))]


def read_layer(path: Path, layer: str | None, kinds: tuple[str, ...], option: str) -> VectorLayer:
    """The named layer, or the only one of these `kinds`. Messages call the choice `option`."""
    from pyogrio.errors import DataLayerError, DataSourceError

    files = {file.name: read_bytes(file) for file in (path, *side_files(path))}
    name, choice = path.name, _Choice(layer, kinds, option)
    try:
        if is_zip(files[name]):
            files = unzip(files[name])
            name, choice = _member(files, choice)
        with tempfile.TemporaryDirectory(prefix="slidesim-") as folder:
            if files[name].startswith(_SQLITE):
                return _geopackage(files, name, Path(folder), choice)
            choice.among({PurePosixPath(name).stem: ""})
            if files[name].startswith(_SHAPEFILE):
                return _shapefile(files, name, Path(folder))
            if name.lower().endswith((".shp", ".gpkg")) and b"{" not in files[name][:8]:
                raise bad_vectors(_DAMAGED.format("it does not start as such a file does"))
            return _geojson(decode(files[name]), Path(folder))
    except (DataSourceError, DataLayerError, sqlite3.Error, struct.error) as error:
        reason = re.sub(r"\S*slidesim-\S*", "it", str(error)).partition(";")[0].rstrip(".")
        raise bad_vectors(f"{path}: {_DAMAGED.format(reason)}") from None
    except (UnicodeError, IndexError):  # the second is pyogrio's word for a file with no layer
        raise bad_vectors(f"{path}: {_DAMAGED.format('its header cannot be read')}") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be copied to the temporary folder ({error.strerror}). Free some space",
            code="cannot-write",
        ) from None
    except InputError as error:
        raise error.within(path) from None


class _Choice(NamedTuple):
    layer: str | None
    kinds: tuple[str, ...]
    option: str

    def among(self, layers: Mapping[str, str]) -> str:
        """`layers` gives each one's kind of geometry, in any words."""
        if not layers:
            raise bad_vectors("holds no points or polygons")
        if self.layer is not None:
            if found := _any_case(self.layer, layers):
                return found
            raise bad_vectors(f"has no layer {self.layer}; {suggest(self.layer, layers)}")
        unfit = {"point", "line", "polygon"} - set(self.kinds)
        fit = [name for name, kind in layers.items() if not any(k in kind.lower() for k in unfit)]
        if len(fit := fit or list(layers)) > 1:
            raise bad_vectors(f"has several layers. Set {self.option} to one of {', '.join(fit)}")
        return fit[0]


def _any_case(name: str, names: Mapping[str, object]) -> str | None:
    if name in names:
        return name
    return next((other for other in sorted(names) if other.casefold() == name.casefold()), None)


def _layer_files(names: list[str]) -> list[str]:
    # Beside other files, a .json is more often a description of them.
    suffixes = (*_SUFFIXES, ".json") if len(names) == 1 else _SUFFIXES
    return [name for name in names if name.lower().endswith(suffixes)]


def _member(files: dict[str, bytes], choice: _Choice) -> tuple[str, _Choice]:
    """A zip's layers are its files, unless it has only one, which may have layers of its own."""
    names = _layer_files(list(files))
    if len(names) == 1:
        return names[0], choice
    labels = {PurePosixPath(name).stem: name for name in names}
    labels = labels if len(labels) == len(names) else {name: name for name in names}
    kinds = {
        label: _SHAPE_KINDS.get(files[name][32] % 10, "")
        if files[name].startswith(_SHAPEFILE) and len(files[name]) > 32
        else ""
        for label, name in labels.items()
    }
    return labels[choice.among(kinds)], choice._replace(layer=None)


def _through_gdal(source: str, key: str | None = None, **options: str | None) -> VectorLayer:
    """`key` names a property for GDAL's feature numbers, where they are a column of the user's."""
    from pyogrio.raw import read

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of dropped heights, and of rings that GDAL mends
        meta, numbers, geometries, columns = read(
            source, force_2d=True, datetime_as_string=True, return_fids=True, **options
        )
    if geometries is None:
        raise bad_vectors("holds no points or polygons")
    properties: list[dict[str, object]] = [{key: n} if key else {} for n in numbers.tolist()]
    for field, column in zip(meta["fields"], columns, strict=True):
        for own, value in zip(properties, column.tolist(), strict=True):
            if not (value is None or (isinstance(value, float) and np.isnan(value))):
                own[field] = value
    return VectorLayer(geometries, properties)


def _shapefile(files: dict[str, bytes], name: str, folder: Path) -> VectorLayer:
    stem = str(PurePosixPath(name).with_suffix(""))
    parts = {end: files[n] for end in _SHAPEFILE_PARTS if (n := _any_case(stem + end, files))}
    parts[".shp"] = files[name]
    for end in (".shp", ".shx", ".dbf"):
        if end not in parts:
            raise bad_vectors(f"its {end} file is missing. Keep all parts of a Shapefile together")
        # GDAL reads the part that is there, and leaves the other features empty.
        if len(parts[end]) < _stated_size(end, parts[end]):
            raise bad_vectors(_DAMAGED.format(f"the {end} file lacks its end"))
        (folder / f"layer{end}").write_bytes(parts[end])

    # With no .cpg, GDAL knows the table's own mark, but 0 and 87 say only "this computer's".
    marked = ".cpg" not in parts and parts[".dbf"][29] not in (0, 87)
    layer = _through_gdal(str(folder), encoding=None if marked else "ISO-8859-1")
    if sum(shape is None for shape in layer.geometries) > _blank_shapes(parts):
        raise bad_vectors(_DAMAGED.format("a shape cannot be read"))
    if not marked:
        layer = layer._replace(properties=_recoded(layer.properties, parts.get(".cpg", b"")))
    return layer._replace(crs=decode(parts.get(".prj", b"")).strip() or None)


def _blank_shapes(parts: dict[str, bytes]) -> int:
    """How many shapes are null, or too short for a polygon. GDAL gives damaged ones as null too."""
    index = parts[".shx"][100 : _stated_size(".shx", parts[".shx"])]
    return sum(
        words < 40 or parts[".shp"][2 * start + 8 : 2 * start + 12] == bytes(4)
        for start, words in struct.iter_unpack(">II", index)
    )


def _stated_size(end: str, data: bytes) -> int:
    if end != ".dbf":
        return max(100, 2 * int.from_bytes(data[24:28]))
    count, header, record = struct.unpack_from("<IHH", data, 4)
    return int(max(32, header + count * record))


def _recoded(properties: list[dict[str, object]], cpg: bytes) -> list[dict[str, object]]:
    """Text that was read byte for byte, in the .cpg's encoding, or else in the likeliest."""
    texts = {item for own in properties for pair in own.items() for item in pair if _foreign(item)}
    raw = {text: text.encode("latin-1") for text in sorted(texts)}
    page = re.sub(r"^(ansi|oem|windows)\W*|^(?=\d)", "cp", decode(cpg).strip().lower())
    try:
        # A long name is cut at a byte, so its last letter may be incomplete.
        decoder = codecs.getincrementaldecoder(re.sub(r"^cp8859\W?", "iso8859-", page))
        right = [str(decoder().decode(data)) for data in raw.values()]
    except (LookupError, ValueError, TypeError):
        right = decode(b"\n".join(b" ".join(data.splitlines()) for data in raw.values())).split(
            "\n"
        )
    mended: dict[object, str] = dict(zip(raw, right, strict=False))
    return [{mended.get(k, k): mended.get(v, v) for k, v in own.items()} for own in properties]


def _foreign(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and not value.isascii()


def _geopackage(files: dict[str, bytes], name: str, folder: Path, choice: _Choice) -> VectorLayer:
    copy = folder / "layer.gpkg"
    copy.write_bytes(files[name])
    if journal := files.get(f"{name}-wal"):
        (folder / "layer.gpkg-wal").write_bytes(journal)
    with closing(sqlite3.connect(copy)) as database:
        database.row_factory = sqlite3.Row
        tables = {
            row["name"]: row["sql"] for row in database.execute("SELECT * FROM sqlite_master")
        }
        listed = "gpkg_geometry_columns" in tables
        rows = database.execute("SELECT * FROM gpkg_geometry_columns").fetchall() if listed else []
        layers = {str(row["table_name"]): dict(row) for row in rows}
        layer = choice.among({n: str(row.get("geometry_type_name")) for n, row in layers.items()})
        # A virtual table other than an index draws its rows from another file.
        for table, sql in tables.items():
            if re.match(r"(?is)CREATE\s+VIRTUAL\b(?!.*\bUSING\s+(rtree|fts\d)\b[^.]*$)", sql or ""):
                raise bad_vectors(f"its table {table} is a link. Export the layer to a new file")
        system = database.execute(
            "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?", [layers[layer].get("srs_id")]
        ).fetchone()
        columns = database.execute("SELECT name FROM pragma_table_info(?) WHERE pk", [layer])
        keys = [row["name"] for row in columns if row["name"].lower() != "fid"]
        database.executescript(
            "DROP TABLE gpkg_spatial_ref_sys; CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id, "
            "organization, organization_coordsys_id, definition, description)"
        )
    found = _through_gdal(f"GPKG:{copy}", layer=layer, key=keys[0] if keys else None)
    return found._replace(crs=_system_text(dict(system or {})))


def _system_text(system: dict[str, object]) -> str | None:
    if str(system.get("organization")).upper() == "EPSG":
        return f"EPSG:{system.get('organization_coordsys_id')}"
    texts = (str(system.get(key) or "undefined") for key in ("definition_12_063", "definition"))
    return next((text for text in texts if "undefined" not in text[:30].lower()), None)


def _geojson(text: str, folder: Path) -> VectorLayer:
    systems = []

    def without_crs(item: dict[str, Any]) -> dict[str, Any]:
        # GDAL would fetch a CRS that is a link, from a geometry too, and in any letter case.
        for key in [k for k in item if k.lower().startswith("crs") and isinstance(item[k], dict)]:
            systems.append(item.pop(key).get("properties"))
        return item

    try:
        document = json.loads(text, object_hook=without_crs)
        items = document.get("features", [document])
        # GDAL would give each property one type, and rewrite text that looks like a date.
        stated = ({"id": item.get("id"), **(item.get("properties") or {})} for item in items)
        properties = [{k: v for k, v in own.items() if v is not None} for own in stated]
        features = [{"type": "Feature", "geometry": item.get("geometry", item)} for item in items]
        filled = [(f["geometry"] or {"coordinates": []}).get("coordinates") != [] for f in features]
        system = next(filter(None, reversed(systems)), None)
        crs = system and str(system.get("name") or system.get("code") or system)
        (copy := folder / "layer").write_text(
            json.dumps({"type": "FeatureCollection", "features": features}), encoding="ascii"
        )
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise bad_vectors(f"is not valid GeoJSON ({error}). Export it again") from None
    layer = _through_gdal(f"GeoJSON:{copy}")
    for number, (given, found) in enumerate(zip(filled, layer.geometries, strict=True), start=1):
        if given and found is None:
            raise bad_vectors(f"is not valid GeoJSON (feature {number}). Export it again")
    return VectorLayer(layer.geometries, properties, crs, is_geojson=True)
