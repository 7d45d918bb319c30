"""The forms of the studies that have a table in the scenario."""

from collections.abc import Callable

from nicegui import ui

from slidesim.analyses.threshold.search import PGA
from slidesim.app.bench import Bench
from slidesim.app.dialogs import choose
from slidesim.app.forms.fields import Choices, Row
from slidesim.app.forms.form import Form
from slidesim.app.studies.vary import Variations, first_values
from slidesim.core.tables import Keys, Table
from slidesim.scenario.earthquake_table import ScenarioEarthquake
from slidesim.scenario.map_table import MapLayers
from slidesim.scenario.selection_table import Selection
from slidesim.scenario.sweep_table import Sweep
from slidesim.scenario.target_tables import CODES, Earthquake

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_RASTERS = (".tif", ".tiff", ".asc", ".flt", ".bil")
_SAMPLE = "sample:jacksboro"
_MADE_UP = "It starts with made-up values. Replace them with your own."
_NOT_IN_A_MAP = ("slope.dip_deg", "slope.dip_direction_deg", "sweep")
_TARGETS: dict[str, Keys] = {
    "eurocode_8": {"code": "eurocode_8", "ag_g": 0.3, "ground": "B"},
    "asce_7_16": {"code": "asce_7_16", "sds_g": 1.0, "sd1_g": 0.6, "tl_s": 8},
    "gb_50011": {"code": "gb_50011", "alpha_max": 0.45, "tg_s": 0.4},
    "earthquake": {"magnitude": 7, "distance_km": 15, "vs30_m_s": 760, "mechanism": "strike_slip"},
}


def _suite_form(bench: Bench) -> None:
    start = {"library": bench.document.relative("records"), "target": _TARGETS["eurocode_8"]}
    if _present(bench, "selection", "a selection", start):
        main = ("library", "count", "period_s", "scale", "component", "meet_rule")
        _form(bench, "selection", Selection, main, ("target",))
        _target(bench)
        _removal(bench, "selection", "the selection")


def _target(bench: Bench) -> None:
    def pick(name: str) -> None:
        _put(bench, place, _TARGETS.get(name) or next(iter(tables), "spectrum.csv"))

    place, tables = "selection.target", _files(bench, *_TABLES)
    given = bench.document.get(place)
    chosen = str(given.get("code", "earthquake")).lower() if isinstance(given, dict) else "table"
    ui.label("The spectrum to match").classes("heading")
    kinds = {name: code.name for name, code in CODES.items()}
    kinds |= {"earthquake": "an earthquake", "table": "a table in a file"}
    Row("Spectrum", f"The kind of target. {_MADE_UP}", f"{place}.code").select(kinds, chosen, pick)
    if chosen == "table":
        Form(bench, "selection", Selection, choices={"target": tables}, only=["target"])
    elif chosen in _TARGETS:
        grounds: dict[str, Choices] = {"ground": {one: one for one in "ABCDE"}}
        main = (*_TARGETS[chosen], "type", "level")
        _form(bench, place, CODES.get(chosen, Earthquake), main, ("code",), grounds)


def _sweep_form(bench: Bench) -> None:
    if _present(bench, "sweep", "a sweep", {"vary": {PGA: first_values(PGA, "range", None)}}):
        tables = {None: "none", **_files(bench, *_TABLES)}
        choices: dict[str, Choices] = {"cases": tables, "hazard_curve": tables}
        _form(bench, "sweep", Sweep, ("cases", "limits_cm", "baselines"), ("vary",), choices)
        Variations(bench, "sweep")
        _removal(bench, "sweep", "the sweep")


def _map_form(bench: Bench) -> None:
    rasters = {_SAMPLE: "a sample: Jacksboro, Tennessee", **_files(bench, *_RASTERS)}
    if _present(bench, "map", "a map", {"dem": _SAMPLE, "plane": "surface"}, _NOT_IN_A_MAP):
        main = (
            "dem",
            "crs",
            "resolution_m",
            "plane",
            "bedding_dip_deg",
            "bedding_dip_direction_deg",
        )
        choices: dict[str, Choices] = {"dem": {None: "none", **rasters}}
        apart = ("vary", "earthquake", "zone", "layer")
        _form(bench, "map", MapLayers, (*main, "pga_g", "shakemap"), apart, choices)
        ui.label("The tables of zones and layers are in the File tab.").classes("hint")
        ui.label("An earthquake, in place of a PGA").classes("heading")
        if _present(bench, "map.earthquake", "an earthquake", {"magnitude": 6.5, "depth_km": 10}):
            source = ("magnitude", "longitude", "latitude", "fault", "vs30_m_s")
            _form(bench, "map.earthquake", ScenarioEarthquake, source)
            _removal(bench, "map.earthquake", "the earthquake")
        Variations(bench, "map")
        _removal(bench, "map", "the map")


TABLE_FORMS: dict[str, Callable[[Bench], None]] = {
    "selection": _suite_form,
    "sweep": _sweep_form,
    "map": _map_form,
}


def _form(
    bench: Bench,
    place: str,
    model: type[Table],
    main: tuple[str, ...],
    skip: tuple[str, ...] = (),
    choices: dict[str, Choices] | None = None,
) -> None:
    Form(bench, place, model, skip, set(model.model_fields).difference(main), choices or {})


def _files(bench: Bench, *suffixes: str) -> dict[str | None, str]:
    """The folder's inputs by their paths from the scenario. Of the results, only a suite is one."""
    names = bench.folder.files(*suffixes)
    inputs = (n for n in names if not n.startswith("outputs/") or n.endswith("/suite.csv"))
    return {bench.document.relative(name): name for name in inputs}


def _put(bench: Bench, place: str, value: object) -> None:
    bench.document.set(place, value)
    bench.refresh()


def _present(
    bench: Bench, place: str, name: str, start: Keys, displaced: tuple[str, ...] = ()
) -> bool:
    """Whether the scenario has this table. If not, a button offers it, in place of some keys."""
    if isinstance(bench.document.get(place), dict):
        return True

    async def add() -> None:
        aside = {key: one for key in displaced if (one := bench.document.get(key)) is not None}
        question = (
            f"A scenario with {name} cannot have these: {', '.join(aside)}. To keep them, cancel, "
            "and first make a copy with Save as."
        )
        if aside and not await choose(question, "Remove them"):
            return
        if place not in bench.memory.shelf:
            ui.notify(_MADE_UP)
        bench.memory.shelf[f"before {place}"] = aside
        for key in aside:
            bench.document.remove(key)
        _put(bench, place, bench.memory.shelf.get(place, start))

    ui.button(f"Add {name}", icon="add", on_click=add).props(
        "outline dense no-caps padding='xs sm'"
    )
    return False


def _removal(bench: Bench, place: str, name: str) -> None:
    def remove() -> None:
        if isinstance(table := bench.document.get(place), dict):
            bench.memory.shelf[place] = table
        for key, value in bench.memory.shelf.pop(f"before {place}", {}).items():
            if bench.document.get(key) is None:
                bench.document.set(key, value)
        _put(bench, place, None)

    ui.button(f"Remove {name}", on_click=remove).props("flat dense no-caps")
