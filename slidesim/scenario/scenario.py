"""A scenario: the tables of one file, checked against each other."""

from collections.abc import Container, Iterator, Mapping
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Self

from pydantic import Field, InstanceOf, model_validator

from slidesim.core.confinement import allowed
from slidesim.core.errors import InputError
from slidesim.core.messages import Message
from slidesim.core.tables import Deferred, GivenKeys, Keys, Table
from slidesim.geometry.base import Slope
from slidesim.joints import Joint
from slidesim.lab.shear_table import ShearTest
from slidesim.scenario.analysis_table import Analysis
from slidesim.scenario.case_table import keys_from_cases
from slidesim.scenario.from_keys import CASE_TABLES, MODELS, PICKED_BY, build_tables, leaf_keys
from slidesim.scenario.joint_tables import joint_conflicts
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.motion_table import FILE_KEYS, Motion
from slidesim.scenario.polyline_files import PolylineFiles
from slidesim.scenario.selection_table import Selection
from slidesim.scenario.sweep_table import Sweep
from slidesim.scenario.table_errors import keys_of
from slidesim.tabular import file_of


class Scenario(Table):
    """A slope, its joint and its shaking. Each table may be a model or a `dict` of its keys."""

    title: str = Field(default="", description="Shown on figures and reports.")
    slope: Slope | None = None
    joint: Joint | None = None
    joints: dict[str, Joint] | None = None  # by the names that `slope.joints` gives
    motion: Motion | list[Motion] | None = None
    analysis: Analysis = Field(default_factory=Analysis)
    sweep: Sweep | None = None
    map: MapLayers | None = None
    test: ShearTest | None = None
    selection: Selection | None = None
    # The file that it came from: its paths are relative to that file's folder.
    source: Path | None = Field(default=None, exclude=True, strict=False)
    # If it came out of a result: the SHA-256 that each input had then.
    stored_digests: dict[str, str] = Field(default={}, exclude=True, repr=False)
    # Keys for the other laws or geometries that the sweep goes through.
    spare_keys: Keys = Field(default={}, exclude=True, repr=False)
    polyline_files: InstanceOf[PolylineFiles] = Field(
        default_factory=PolylineFiles, exclude=True, repr=False
    )

    @model_validator(mode="before")
    @classmethod
    def _build_tables(cls, given: object) -> object:
        if not isinstance(given, Mapping):
            return given
        fields, problems = build_tables(
            {k: v for k, v in given.items() if k != "source"},
            given.get("source"),
            keys_from_cases(given, given.get("source")),
        )
        if problems:
            raise InputError(*problems)
        return {**fields, "source": given.get("source")}

    @property
    def motions(self) -> list[Motion]:
        listed = self.motion if isinstance(self.motion, list) else [self.motion]
        return [motion for motion in listed if isinstance(motion, Motion)]

    @property
    def given_slope(self) -> Slope:
        if self.slope is None:
            raise self.error(_needed("slope"))
        return self.slope

    def surface_joints(self) -> list[Joint]:
        """The joint of each sliding surface."""
        slope = self.given_slope
        if (names := slope.joint_names()) is None:
            return [self.joint] * len(slope.surface_names()) if self.joint else []
        return [(self.joints or {})[name.strip().lower()] for name in names]

    @property
    def folder(self) -> Path:
        return self.source.parent if self.source else Path()

    def path(self, name: str) -> Path:
        """A file that the scenario names, perhaps with the separators of Windows."""
        path = allowed(self.folder / (Path(name).expanduser() if name.startswith("~/") else name))
        if "\\" in name and not path.exists():
            return allowed(self.folder / name.replace("\\", "/"))
        return path

    def tables(self) -> Iterator[tuple[str, Table]]:
        """The tables of a case by their places, such as `slope`, `motion.2` or `joints.cross`."""
        for name in CASE_TABLES:
            table = getattr(self, name)
            if isinstance(table, list | dict):
                items = table.items() if isinstance(table, dict) else enumerate(table, start=1)
                yield from ((f"{name}.{n}", item) for n, item in items if isinstance(item, Table))
            elif isinstance(table, Table):
                yield name, table

    def conflicts(self) -> Iterator[str]:
        slope = self.slope
        if isinstance(slope, Slope):
            yield from joint_conflicts(slope, self.joint, self.joints)
        if isinstance(slope, Slope) and isinstance(self.analysis, Analysis):
            yield from self.analysis.conflicts_on(slope)
        unoriented = isinstance(slope, Slope) and slope.dip_direction_deg is None
        if unoriented and self.map is None and any(m.north is not None for m in self.motions):
            yield "north and east components need slope.dip_direction_deg; add it"

    def missing_files(self) -> Iterator[str]:
        for place, table in self.tables():
            for key, name in table.given(*FILE_KEYS).items() if isinstance(table, Motion) else ():
                try:
                    lacking = isinstance(name, str) and (
                        "\0" in name or not file_of(self.path(name)).is_file()
                    )
                except InputError as error:
                    text = f"{place}.{key}: {error}"
                    yield error.problems[0].reworded(text, key=f"{place}.{key}")
                    continue
                if lacking:
                    start = "the scenario file's" if self.source else "the current"
                    yield Message(
                        "file-missing",
                        f"{place}.{key}: there is no file {self.path(str(name))}. "
                        f"Paths start from {start} folder",
                        key=f"{place}.{key}",
                    )

    def require(self, *tables: str) -> None:
        """Refuse a scenario that lacks a table which the analysis needs."""
        if missing := [name for name in tables if getattr(self, name) is None]:
            raise self.error(*map(_needed, missing))

    def require_values(self, but: Container[str] = ()) -> None:
        """Refuse a scenario that leaves keys not in `but` to its sweep or its map."""
        command = "sweep" if self.map is None else "map"
        problems = [
            Message(
                "value-missing",
                f"{place}.{key} has no single value; use `slidesim {command}`, or give it one",
                argument=f"{place}.{key}",
            )
            for place, table in self.tables()
            for key, value in table
            if isinstance(value, Deferred)
            and not any(f"{owner}.{key}" in but for owner in (place, place.partition(".")[0]))
        ]
        if problems:
            raise self.error(*problems)

    def error(self, *problems: str) -> InputError:
        error = InputError(*problems)
        return error.within(self.source) if self.source else error

    def with_values(self, values: GivenKeys) -> Self:
        """A copy with numbers or arrays for keys such as `joint.jrc`, checked as arrays.

        `motion.scale` sets every record of a sequence, and `motion.2.scale` the second.
        """
        built, parts = {}, [(dotted.rpartition("."), value) for dotted, value in values.items()]
        for place, table in self.tables():
            owners = (place, place.partition(".")[0])
            own = {key: value for (owner, _, key), value in parts if owner in owners}
            try:
                built[place] = table.with_values(own) if own else table
            except InputError as error:
                raise in_table(place, error) from None
        update: Keys = {name: built[name] for name in CASE_TABLES if name in built}
        if isinstance(self.motion, list):
            update["motion"] = [table for table in built.values() if isinstance(table, Motion)]
        if self.joints:
            update["joints"] = {name: built[f"joints.{name}"] for name in self.joints}
        scenario = self.model_copy(update=update)
        if problems := list(scenario.conflicts()):
            raise InputError(*problems, code="conflict")
        return scenario

    def picks_several(self, table: str) -> bool:
        """Whether a sweep or a zone gives this table another law or geometry."""
        others = list(self.sweep.vary) if self.sweep else []
        others += leaf_keys(self.map.zone) if self.map else []
        return any(key.rpartition(".")[2].lower() == PICKED_BY.get(table) for key in others)

    def defaulted_keys(self) -> list[str]:
        """The keys of the slope and the joint that `document` fills in with their defaults."""
        given, complete = self.document(), self.document(defaults=True)
        keys = [f"{t}.{k}" for t in PICKED_BY for k in complete.get(t, ()) if k not in given[t]]
        for name, table in complete.get("joints", {}).items():
            keys += [f"joints.{name}.{key}" for key in table if key not in given["joints"][name]]
        return keys

    def document(self, *, defaults: bool = False) -> Keys:
        """The nested keys that build this scenario again.

        With `defaults` it is complete and fit to store, but leaves out a record held in memory.
        """
        document: Keys = {"title": self.title} if self.title else {}
        for name in MODELS:
            # One law's defaults must not become the given keys of the next.
            complete = defaults and not self.picks_several(name)
            if (table := getattr(self, name)) is not None:
                document[name] = _plain(table, complete)
        if self.joints:
            document["joints"] = _plain(self.joints, defaults and not self.picks_several("joint"))
        for dotted, value in self.spare_keys.items():
            *place, key = dotted.split(".")
            reduce(getitem, place, document)[key] = value
        return document


def in_table(place: str, error: InputError) -> InputError:
    return InputError(*(p.reworded(f"[{place}] {p}") for p in error.problems))


def _needed(table: str) -> Message:
    return Message("key-missing", f"this analysis needs a [{table}] table; add it", key=table)


def _plain(value: object, defaults: bool) -> object:
    if isinstance(value, Table):
        in_memory = {"record": "record"} if isinstance(value, Motion) and not defaults else {}
        value = {
            key: getattr(value, name)
            for key, name in (keys_of(type(value)) | in_memory).items()
            if defaults or name in value.model_fields_set or name in PICKED_BY.values()
        }
    if isinstance(value, Mapping):
        pairs = ((key, _plain(item, defaults)) for key, item in value.items())
        return {key: item for key, item in pairs if item is not None}
    if isinstance(value, list):
        return [_plain(item, defaults) for item in value]
    if isinstance(value, Path):
        return value.as_posix()
    return value.raster if isinstance(value, Deferred) else value
