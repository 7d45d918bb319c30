"""The spectra and measures of a library's records, computed once and kept in the user's cache."""

import base64
import hashlib
import json
import secrets
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np
import platformdirs

from slidesim import __version__
from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray
from slidesim.motion.channels import pick_channel
from slidesim.motion.measures import intensity_measures, rotd_g, spectral_acceleration_g
from slidesim.motion.reading import read_record, read_records
from slidesim.motion.record import Record
from slidesim.tabular import file_of

Progress = Callable[[int, int], None]

PERIODS = np.geomspace(0.01, 10, 181)  # s

_PARALLEL_BYTES = 20e6  # less is read sooner than other processes start


class Source(NamedTuple):
    """A file, or one channel of it, with the keys of `[motion]` that it needs."""

    file: str
    channel: str | int | None = None
    units: str | None = None
    dt_s: float | None = None
    inventory: str | None = None

    def read(self) -> Record:
        file, channel, units, dt_s, inventory = self
        return read_record(file, channel=channel, units=units, dt_s=dt_s, inventory=inventory)


class Channel(TypedDict):
    source: Source  # a list, once it has been stored
    azimuth_deg: float | None
    digest: str  # of the samples
    measures: dict[str, float]
    spectrum: str  # see `unpack`


class Entry(TypedDict, total=False):
    """The horizontals of a file, the spectra of a pair, or why there are none."""

    channels: list[Channel]
    rotd: dict[str, str]
    problem: str


def index_folder() -> Path:
    return Path(platformdirs.user_cache_dir("slidesim", False), "libraries")


def unpack(spectra: Iterable[str]) -> FloatArray:
    """ln Sa at `PERIODS`, a row for each stored spectrum."""
    values = np.frombuffer(b"".join(map(base64.b64decode, spectra)), "<f4")
    return values.astype(np.float64).reshape(-1, PERIODS.size)


def indexed(
    name: str, jobs: Sequence[tuple[Source, ...]], progress: Progress | None = None
) -> tuple[list[Entry], int]:
    """An entry for each file, or pair of channels, and how many of them had to be computed.

    An entry of the index called `name` is used while its files keep their size and times.
    """
    file = index_folder() / f"{_digest(name.encode(errors='replace'))}.json"
    stored, stamps = _load(file), [_stamp(job) for job in jobs]
    entries = {stamp: stored[stamp] for stamp, _ in stamps if stamp in stored}
    missing = {
        s: (job, size) for (s, size), job in zip(stamps, jobs, strict=True) if s not in stored
    }
    if missing:
        report = progress or (lambda done, total: None)
        report(0, len(missing))
        try:
            computed = _computed(*zip(*missing.values(), strict=True))
            for done, (stamp, entry) in enumerate(zip(missing, computed, strict=True), start=1):
                entries[stamp] = entry
                report(done, len(missing))
        finally:  # an interrupted run keeps what it has done
            _save(file, entries)
    return [entries[stamp] for stamp, _ in stamps], len(missing)


def _computed(jobs: Sequence[tuple[Source, ...]], sizes: Sequence[int]) -> Iterable[Entry]:
    """In processes, since reading text holds Python's lock."""
    from slidesim.core.threads import thread_count

    if sum(sizes) < _PARALLEL_BYTES or min(thread_count(), len(jobs)) < 2:
        return map(_entry, jobs)
    from joblib import Parallel, delayed

    spectral_acceleration_g(Record(np.ones(2), 0.01), 1.0)  # compiled once, and not by each
    workers = Parallel(min(thread_count(), len(jobs)), return_as="generator")
    entries: Iterable[Entry] = workers(delayed(_entry)(job) for job in jobs)
    return entries


def _entry(job: tuple[Source, ...]) -> Entry:
    try:
        if len(job) == 1:
            return {"channels": _channels(job[0])}
        median, greatest = rotd_g(job[0].read(), job[1].read(), PERIODS, [50, 100])
        return {"rotd": {"rotd50": _pack(median), "rotd100": _pack(greatest)}}
    except (InputError, OSError) as error:
        return {"problem": " ".join(str(error).split())}


def _channels(offered: Source) -> list[Channel]:
    source, records = _read(offered)
    horizontals = [(n, record) for n, record in enumerate(records, start=1) if not record.vertical]
    moving = [(n, record) for n, record in horizontals if record.pga_g > 0]
    if horizontals and not moving:
        raise InputError(f"{source.file}: every sample is zero", code="zero-record")
    return [
        Channel(
            source=source._replace(channel=_channel_name(records, number)),
            azimuth_deg=record.azimuth_deg,
            digest=_digest(np.append(record.acceleration_g, record.dt_s).tobytes()),
            measures=intensity_measures(record),
            spectrum=_pack(spectral_acceleration_g(record, PERIODS)),
        )
        for number, record in moving
    ]


def _read(offered: Source) -> tuple[Source, list[Record]]:
    """The library's unit, step and inventory serve only files that do not state their own."""
    file, _, units, step, inventory = offered
    ways = [Source(file, None, u, s) for u in (units, None) for s in (step, None)]
    errors = []
    for way in dict.fromkeys([*ways, Source(file, inventory=inventory)]):
        try:
            return way, read_records(file, units=way.units, dt_s=way.dt_s, inventory=way.inventory)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _channel_name(records: list[Record], number: int) -> str | int | None:
    if len(records) == 1:
        return None
    record = records[number - 1]
    with suppress(InputError):
        if record.channel[:1].isalnum() and pick_channel(records, record.channel) is record:
            return record.channel
    return number


def _pack(spectrum: FloatArray) -> str:
    return base64.b64encode(np.log(np.maximum(spectrum, 1e-30)).astype("<f4").tobytes()).decode()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _stamp(job: tuple[Source, ...]) -> tuple[str, int]:
    """What an entry depends on, and the bytes to read for it."""
    states = []
    for name in filter(None, (n for source in job for n in (source.file, source.inventory))):
        with suppress(OSError):
            state = file_of(name).stat()
            states.append((state.st_size, state.st_mtime_ns, state.st_ctime_ns))
    return _digest(ascii((__version__, job, states)).encode()), sum(state[0] for state in states)


def _load(file: Path) -> dict[str, Entry]:
    """Nothing, if the index is absent or damaged."""
    with suppress(OSError):
        checksum, _, content = file.read_bytes().partition(b"\n")
        if checksum == _digest(content).encode():
            entries: dict[str, Entry] = json.loads(content)
            return entries
    return {}


def _save(file: Path, entries: dict[str, Entry]) -> None:
    """With nowhere to write, the next selection reads the library again."""
    content, draft = json.dumps(entries).encode(), file.with_suffix(f".{secrets.token_hex(4)}")
    with suppress(OSError):
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_digest(content).encode() + b"\n" + content)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
