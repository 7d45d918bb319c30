"""A library as candidates for a suite: single horizontals, or the pairs of one recording."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.motion.io.directions import direction
from slidesim.motion.measures import at_right_angles
from slidesim.motion.selection.catalogues import Facts, key_of, read_catalogue
from slidesim.motion.selection.files import list_library
from slidesim.motion.selection.index import Channel, Progress, Source, indexed

# The end of a file's name that tells its component, before any extension or as the extension.
_COMPONENT = re.compile(
    r"(?i)(\d{3}|(?<![a-z])(?:[bhe][nlgh][nez12]|ns|ew|ud|up|dwn|[nsewltvzxy]|h[12]))"
    r"([12]?(?:\.[a-z]\w*)?)$"
)


class Candidate(NamedTuple):
    sources: tuple[Source, ...]
    facts: Facts
    measures: dict[str, float]  # as recorded; for a pair, the geometric mean
    spectrum: str  # packed

    def value(self, key: str) -> float:
        return self.measures[key] if key in self.measures else float(getattr(self.facts, key))


class Library(NamedTuple):
    candidates: list[Candidate]
    files: int
    files_read: int  # now, and not from the index
    unreadable: dict[str, str]  # the problem with each such file
    catalogues: list[Path]
    warnings: list[Message]


def open_library(
    places: Sequence[Path],
    component: str = "single",
    *,
    catalogue: Path | None = None,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: Path | None = None,
    but: Collection[Path] = (),
    progress: Progress | None = None,
) -> Library:
    """`units`, `dt_s` and `inventory` serve the files that need them. `but` are no records."""
    places, catalogue = [place.resolve() for place in places], catalogue and catalogue.resolve()
    listing = list_library(places, [file.resolve() for file in (*but, catalogue) if file])
    notes: list[Message] = []
    facts: dict[str, Facts] = {}
    for path in listing.catalogues:
        try:
            facts |= read_catalogue(path, notes)
        except InputError as error:
            notes += (one.reworded(f"{one}. It is not used.") for one in error.problems)
    if catalogue:
        own = read_catalogue(catalogue, notes)
        facts |= own
        if absent := own.keys() - set(map(key_of, listing.records)):
            text = (
                f"{catalogue}: {len(absent):,} of its files, such as {Path(min(absent)).name}, are "
                "not in the library. Its paths start from its own folder."
            )
            notes.append(Message("bad-catalogue", text, file=str(catalogue)))

    known = {file: facts.get(key_of(file), Facts()) for file in listing.records}
    offers = {
        Source(
            str(file),
            units=told.units or units,
            dt_s=told.dt_s or dt_s,
            inventory=str(inventory) if inventory else _inventory_of(file, listing.inventories),
        ): told
        for file, told in known.items()
        if not told.vertical
    }
    name = "\n".join(map(key_of, places))
    entries, read = indexed(name, [(offer,) for offer in offers], progress)
    unreadable, channels = {}, dict[str, tuple[Channel, Facts]]()
    copies = []
    for (offer, told), entry in zip(offers.items(), entries, strict=True):
        if "problem" in entry:
            unreadable[offer.file] = entry["problem"]
        for channel in entry.get("channels", ()):
            channel["source"] = Source(*channel["source"])
            if channel["digest"] in channels:
                copies.append(offer.file)
            elif told.recording or not _is_named_vertical(channel):
                channels[channel["digest"]] = channel, told
    if copies:
        text = (
            f"A record that is a copy of another is skipped: {Path(copies[0]).name}"
            + f" and {len(copies) - 1:,} more" * (len(copies) > 1)
            + "."
        )
        notes.append(Message("duplicate-record", text, count=len(copies)))

    if component == "single":
        candidates = [
            Candidate((channel["source"],), told, channel["measures"], channel["spectrum"])
            for channel, told in channels.values()
        ]
    else:
        pairs = _pairs(list(channels.values()))
        jobs = [(first["source"], second["source"]) for first, second, _ in pairs]
        candidates = [
            Candidate(job, told, _mean_measures(first, second), entry["rotd"][component])
            for job, (first, second, told), entry in zip(
                jobs, pairs, indexed(f"{name}\npairs", jobs, progress)[0], strict=True
            )
            if "rotd" in entry
        ]
        if alone := len(channels) - 2 * len(candidates):
            text = (
                f"{alone:,} of the {len(channels):,} horizontals have no partner at right angles, "
                f'and are passed over: component = "{component}" needs both.'
            )
            notes.append(Message("not-a-pair", text, count=alone))
    return Library(candidates, len(offers), read, unreadable, listing.catalogues, notes)


def _inventory_of(file: Path, inventories: list[Path]) -> str | None:
    """The StationXML in the same folder that starts like the file, or the only one there."""
    beside = [one for one in inventories if one.parent == file.parent]
    alike = [one for one in beside if file.name.startswith(one.stem)]
    found = max(alike, key=lambda one: len(one.stem)) if alike else beside[0] if beside else None
    return str(found) if alike or len(beside) == 1 else None


def _label(channel: Channel) -> str:
    """The component that the name of a file with one channel tells."""
    file, name = channel["source"][:2]
    return match[1] if name is None and (match := _COMPONENT.search(file[-16:])) else ""


def _is_named_vertical(channel: Channel) -> bool:
    label = _label(channel) if channel["azimuth_deg"] is None else ""
    return not label.isdigit() and bool(label) and direction(label).vertical


def _pairs(channels: list[tuple[Channel, Facts]]) -> list[tuple[Channel, Channel, Facts]]:
    """The two horizontals of a file, of a catalogue's recording, or of files named alike."""
    groups = defaultdict(list)
    for channel, told in channels:
        file, name = channel["source"][:2]
        recording = file if name is not None else told.recording or _COMPONENT.sub(r"*\2", file)
        groups[recording].append((channel, told))
    pairs = []
    for (first, told), (second, _) in (group for group in groups.values() if len(group) == 2):
        azimuths = [one["azimuth_deg"] for one in (first, second)]
        if None in azimuths and not told.recording:
            azimuths = [direction(_label(one)).azimuth_deg for one in (first, second)]
        if at_right_angles(*azimuths):
            pairs.append((first, second, told))
    return pairs


def _mean_measures(first: Channel, second: Channel) -> dict[str, float]:
    return {key: math.sqrt(v * second["measures"][key]) for key, v in first["measures"].items()}
