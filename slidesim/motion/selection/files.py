"""The files of a library: those that may be records, and those that describe them."""

import os
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from slidesim.core.confinement import allowed, is_allowed, matching
from slidesim.core.errors import InputError
from slidesim.motion.selection.catalogues import is_catalogue, key_of
from slidesim.tabular import file_of

# What belongs in a folder of records without being one, and what slidesim itself writes.
_COMPANION = re.compile(
    r"\..*|.*\.(md|py|toml|sql)|eqdata\.txt|thumbs\.db|desktop\.ini"
    r"|suite\.csv|selection\.nc|(report-)?spectra\.png|report\.html",
    re.I,
)
_MOST_IN_A_RECORDING = 12  # files: an archive with more is a library


class Listing(NamedTuple):
    records: list[Path]
    catalogues: list[Path]
    inventories: list[Path]


def list_library(places: Sequence[Path], but: Collection[Path] = ()) -> Listing:
    """Each place is the full path of a file, of a folder to search to any depth, or a pattern."""
    files = {str(file): file for place in places for file in _files_at(place)}
    # A pattern such as `*.AT2` leaves out the catalogue that lies beside its files, or above.
    parents = {os.path.dirname(name) for name in files}  # noqa: PTH120 (thousands of files)
    beside = [file for folder in sorted(parents) for file in _beside(Path(folder))]
    known = list({key_of(file): file for file in [*files.values(), *beside]}.values())
    catalogues = [file for file in known if is_catalogue(file.name)]
    inventories = [file for file in known if _is_station_xml(file)]
    taken = {key_of(file) for file in (*but, *catalogues, *inventories)}
    folded = {name.casefold() for name in files}
    records = [
        file
        for name, file in sorted(files.items())
        if not (_COMPANION.fullmatch(file.name) or name.casefold() in taken)
        # PEER gives the velocity and the displacement beside each acceleration.
        and not (name.lower().endswith((".vt2", ".dt2")) and f"{name[:-3]}at2".casefold() in folded)
    ]
    return Listing(records, catalogues, inventories)


def _files_at(place: Path) -> Iterator[Path]:
    if place.exists() or file_of(place).is_file():
        found = [place]
    else:
        # Brackets in the folders that exist are no pattern.
        root = next((parent for parent in place.parents if parent.is_dir()), Path(place.anchor))
        pattern = str(place.relative_to(root))
        found = [root / name for name in matching(pattern, root)]
    if not found:
        raise InputError(
            f"there is no folder or file {place}. Paths start from the scenario file's folder",
            code="file-missing",
            file=str(place),
        )
    for one in found:
        for file in _walk(one, set()) if one.is_dir() else [one]:
            yield from _members(allowed(file))


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    if (real := allowed(folder).resolve()) in seen:  # a link that leads back
        return
    seen.add(real)
    try:
        entries = list(os.scandir(folder))
    except OSError:
        yield folder  # it is then listed as unreadable
        return
    for entry in entries:
        if not entry.is_dir():
            yield from [folder / entry.name] if entry.is_file() or entry.is_symlink() else ()
        elif not entry.name.startswith((".", "__")):
            yield from _walk(folder / entry.name, seen)


def _members(file: Path) -> list[Path]:
    """The files of an archive that holds many recordings, as a download from PEER does."""
    if file.suffix.lower() == ".zip":
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(file) as archive:
            names = [n for n in archive.namelist() if not re.search(r"/$|^/|\.\./|__MACOSX", n)]
            if len(names) > _MOST_IN_A_RECORDING or any(is_catalogue(Path(n).name) for n in names):
                return [file / name for name in names]
    return [file]


def _beside(folder: Path) -> Iterator[Path]:
    with suppress(OSError):
        names = os.listdir(folder)  # noqa: PTH208 (thousands of files)
        yield from (
            allowed(folder / n) for n in names if is_catalogue(n) or n.lower().endswith(".xml")
        )
        if is_allowed(above := folder.parent / "eq.sql") and above.is_file():
            yield above


def _is_station_xml(file: Path) -> bool:
    if file.suffix.lower() == ".xml":
        with suppress(OSError), file.open("rb") as stream:
            return b"FDSNStationXML" in stream.read(4096)
    return False
