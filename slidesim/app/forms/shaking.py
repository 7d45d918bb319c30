"""The tab of the shaking: which record, what it does not say of itself, and its scale."""

import asyncio
from contextlib import suppress
from pathlib import PurePath

from nicegui import background_tasks, events, ui

from slidesim.app.bench import Bench
from slidesim.app.folder import MAX_UPLOAD_BYTES
from slidesim.app.forms.changes import motions_in, with_motions, with_record
from slidesim.app.forms.components import roles_of
from slidesim.app.forms.fields import Choices, Row
from slidesim.app.forms.form import Form
from slidesim.core.errors import InputError
from slidesim.core.tables import Keys
from slidesim.motion import read_records
from slidesim.scenario.motion_table import SCALING_KEYS, Motion

_UNITS = ("g", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2", "mg", "%g")
_NOT_RECORDS = (".toml", ".html", ".png", ".md", ".nc", ".json", ".geojson", ".tif", ".xml", ".py")
_SCALINGS = dict(
    zip(SCALING_KEYS, ("by a factor", "to a PGA", "to a PGV", "to an Arias intensity"), strict=True)
)


def shaking_tab(bench: Bench) -> None:
    keys = bench.document.keys()
    motions = motions_in(keys)
    index = bench.memory.motion = min(bench.memory.motion, max(len(motions) - 1, 0))
    place = f"motion.{index + 1}" if isinstance(keys.get("motion"), list) else "motion"
    motion = motions[index] if motions else {}
    if len(motions) > 1:
        row = Row("Earthquake", "The records of a sequence shake the slope one after another.")
        numbers = {n: f"{n + 1} of {len(motions)}" for n in range(len(motions))}
        row.select(numbers, index, lambda n: _show(bench, n))
    _drop_zone(bench, place)
    _file_row(bench, place, motion)
    if not motions:
        ui.label("With no record, the answer has the statics alone.").classes("hint")
        return
    _reading_rows(bench, place, motion)
    _scaling_rows(bench, place, motion)
    shown = ("file", "channel", "units", "dt_s", "inventory", *SCALING_KEYS)
    Form(bench, place, Motion, shown, set(Motion.model_fields) - {"polarity"})

    def keep(kept: list[int], shown: int) -> None:
        now, bench.memory.motion = bench.document.keys(), shown
        bench.change(with_motions(now, [motions_in(now)[n] for n in kept]))

    every = list(range(len(motions)))
    with ui.row().classes("gap-2"):
        for label, kept, after in (
            ("Add an aftershock", [*every, index], len(motions)),
            ("Remove this record", [n for n in every if n != index], 0),
        ):
            button = ui.button(label, on_click=lambda kept=kept, after=after: keep(kept, after))
            button.props("flat dense no-caps")


def _show(bench: Bench, index: int) -> None:
    bench.memory.motion = index
    bench.reshaped()


def _drop_zone(bench: Bench, place: str) -> None:
    async def receive(event: events.MultiUploadEventArguments) -> None:
        try:
            names = [bench.folder.upload(one.name, await one.read()) for one in event.files]
        except InputError as error:
            ui.notify(bench.plain(str(error)), type="negative")
            upload.reset()
            return
        names = [bench.document.relative(name) for name in names]
        stations = next((name for name in names if name.lower().endswith(".xml")), None)
        records = [name for name in names if name != stations]
        if records:
            base = bench.document.path.parent
            files = await asyncio.to_thread(roles_of, records, stations, base)
            if len(records) > 1:
                used = ", ".join(f"{PurePath(name).name} as {key}" for key, name in files.items())
                ui.notify(f"All are in the folder now. In use: {used}.")
            bench.change(with_record(bench.document.keys(), place, files, stations))
        else:
            bench.document.set(f"{place}.inventory", stations)
            bench.refresh()

    refusal = f"The limit is {MAX_UPLOAD_BYTES / 1e6:g} MB. Copy a larger file into the folder."
    upload = ui.upload(
        multiple=True,
        auto_upload=True,
        max_total_size=MAX_UPLOAD_BYTES,
        on_multi_upload=receive,
        on_rejected=lambda: ui.notify(refusal, type="negative"),
    )
    upload.props("flat").classes("drop").add_slot(
        "header",
        """<button type="button" class="pick" @click="props.pickFiles">
          {{ props.isUploading ? "Uploading …" : "Drop a record here, or choose a file" }}
        </button>
        <div class="hidden"><q-uploader-add-trigger /></div>""",
    )


def _file_row(bench: Bench, place: str, motion: Keys) -> None:
    def pick(file: str | None) -> None:
        if file is None:
            bench.edit(f"{place}.file", None)
            return
        beside = PurePath(file).with_suffix(".xml").as_posix()
        stations = beside if beside in map(bench.document.relative, names) else None
        bench.change(with_record(bench.document.keys(), place, {"file": file}, stations))

    names = [name for name in bench.folder.files() if not name.startswith("outputs/")]
    files: Choices = {
        bench.document.relative(name): name.removeprefix("records/")
        for name in names
        if not name.lower().endswith(_NOT_RECORDS)
    }
    row = Row("Record", "file: A record in the folder, in any known format.", f"{place}.file")
    if motion:
        files = {**files, None: "North and East, under More keys"}
    row.select(files, motion.get("file"), pick)
    bench.watch(row.element, lambda: row.mark(bench.problem_at(f"{place}.file")))


def _reading_rows(bench: Bench, place: str, motion: Keys) -> None:
    """The unit, step, channel and StationXML appear when they are given or asked for."""
    box, shown = ui.element().classes("fields"), set[str]()
    stations = {
        bench.document.relative(name): name.removeprefix("records/")
        for name in bench.folder.files(".xml")
    }
    choices: dict[str, Choices] = {
        "units": {None: "as the file states", **{unit: unit for unit in _UNITS}},
        "dt_s": {},
        "inventory": {None: "none", **stations},
    }

    async def add_channels() -> None:
        now = bench.document.get(place)
        channels = await asyncio.to_thread(_channels, bench, now if isinstance(now, dict) else {})
        if not box.is_deleted and "channel" not in shown and (channels[1:] or "channel" in motion):
            shown.add("channel")
            numbered = {n: f"{n}: {name}" for n, name in enumerate(channels, start=1)}
            choices["channel"] = {None: "all", **numbered}
            with box:
                Form(bench, place, Motion, choices=choices, only=["channel"])

    def ask() -> None:
        asked = {problem.key for problem in bench.problems}
        for key in (key for key in choices if key not in shown):
            if key in motion or f"{place}.{key}" in asked:
                shown.add(key)
                with box:
                    Form(bench, place, Motion, choices=choices, only=[key])
        if "channel" not in shown and f"{place}.channel" in asked:
            background_tasks.create(add_channels())

    bench.watch(box, ask)
    background_tasks.create(add_channels())


def _channels(bench: Bench, motion: Keys) -> list[str]:
    """Empty if the file cannot be read, which the analysis reports."""
    base = bench.document.path.parent
    with suppress(InputError, KeyError, TypeError):
        stations = base / motion["inventory"] if "inventory" in motion else None
        options = {key: motion[key] for key in ("units", "dt_s") if key in motion}
        records = read_records(base / motion["file"], inventory=stations, **options)
        return [f"{one.channel or 'unnamed'}, PGA {one.pga_g:.3g} g" for one in records]
    return []


def _scaling_rows(bench: Bench, place: str, motion: Keys) -> None:
    def pick(key: str | None) -> None:
        for former in SCALING_KEYS:
            bench.document.remove(f"{place}.{former}")
        if key:
            bench.document.set(f"{place}.{key}", _as_recorded(bench, key))
        bench.refresh()

    given = [key for key in SCALING_KEYS if key in motion]
    row = Row("Scaling", "One factor scales all components.", f"{place}.scaling")
    row.select({None: "as recorded", **_SCALINGS}, next(iter(given), None), pick)
    if given:
        Form(bench, place, Motion, only=given)


def _as_recorded(bench: Bench, key: str) -> float:
    """The value of a scaling key that leaves the record about as it is."""
    answer, index = bench.answer, bench.memory.motion
    if key == "scale" or answer is None or index >= len(answer.shakings):
        return 1
    heading = answer.scenario.given_slope.heading()
    return float(f"{answer.shakings[index].intensity(key.removeprefix('scale_to_'), heading):.3g}")
