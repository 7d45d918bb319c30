"""The records that shake a map: one, a sequence, or a suite."""

from typing import NamedTuple

from slidesim.analyses.map.layers import LayerReader
from slidesim.core.confinement import matching
from slidesim.core.errors import InputError, within
from slidesim.scenario.motion_table import SCALING_KEYS, Motion
from slidesim.scenario.shaking import Shaking, load_shakings


class Event(NamedTuple):
    """One record, or one sequence of them."""

    motion: Motion | list[Motion]
    shakings: list[Shaking]


def read_events(reader: LayerReader, *, scaled: bool) -> list[Event]:
    """`scaled` says that the map gives the PGA."""
    scenario, names = reader.scenario, _suite(reader)
    for motion in scenario.motions if scaled else ():
        for key in motion.given(*SCALING_KEYS):
            raise InputError(
                f"the map scales the record to each cell's PGA, so motion.{key} has no place; "
                "remove it, or remove map.pga_g, map.shakemap and map.earthquake",
                code="conflict",
                key=f"motion.{key}",
            )
    motions: list[Motion | list[Motion]]
    if names is not None:
        if len(scenario.motions) > 1:
            raise InputError(
                "a suite does not go with a sequence; keep one [motion] table", code="conflict"
            )
        with within("map.suite"):
            for name in names:
                reader.path(name)
        cleared = dict.fromkeys(("north", "east", "vertical", "record"))
        base = scenario.motions[0] if scenario.motions else Motion(file=names[0])
        motions = [base.model_copy(update={**cleared, "file": name}) for name in names]
    elif scenario.motion:
        motions = [scenario.motion]
    else:
        raise InputError(
            "a map needs a [motion] table, map.suite or map.regression; add one",
            code="table-missing",
        )

    events, problems = [], list[str]()
    for one in motions:
        try:
            events.append(Event(one, load_shakings(scenario.model_copy(update={"motion": one}))))
        except InputError as error:
            problems += (p.reworded(p.removeprefix(f"{scenario.source}: ")) for p in error.problems)
    if problems:
        raise InputError(*problems)
    reader.warnings += (text for event in events for s in event.shakings for text in s.warnings)
    return events


def _suite(reader: LayerReader) -> list[str] | None:
    """The suite's files, from `map.suite` or from a sweep over `motion.file`."""
    scenario, suite = reader.scenario, reader.table.suite
    vary = dict(scenario.sweep.vary) if scenario.sweep else {}
    swept = vary.pop("motion.file", None)
    if vary or (swept is not None and suite is not None):
        raise InputError(
            f"a map cannot vary {next(iter(vary), 'motion.file')} in [sweep]; remove it. Give "
            "several records as map.suite, and distributions in [map.vary]",
            code="not-in-a-map",
            key="sweep",
        )
    if (given := swept if suite is None else suite) is None:
        return None
    names = []
    for pattern in map(str, given if isinstance(given, list) else [given]):
        found = [pattern]
        if "\0" not in pattern and not scenario.path(pattern).is_file():
            matches = matching(pattern.replace("\\", "/"), scenario.folder)
            found = sorted(name for name in matches if scenario.path(name).is_file()) or found
        names += found
    if not names:
        raise InputError("map.suite is an empty list; name at least one record", code="bad-value")
    return list(dict.fromkeys(names))
