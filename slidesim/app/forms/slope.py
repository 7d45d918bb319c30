"""The tabs of the slope, its joints and the analysis."""

from collections.abc import Callable
from functools import partial
from itertools import count

from nicegui import ui

from slidesim.app.bench import Bench
from slidesim.app.forms.changes import MADE_UP, choice_in, with_geometry, with_joints, with_law
from slidesim.app.forms.fields import Row
from slidesim.app.forms.form import Form
from slidesim.core.tables import Keys, Table
from slidesim.geometry.base import JointedSlope, Slope
from slidesim.geometry.flexible_mass import FlexibleMass
from slidesim.joints.base import CyclicJoint, Joint
from slidesim.scenario.analysis_table import Analysis
from slidesim.scenario.from_keys import PICKED_BY, build_tables, models_by_name

_MASS_KEYS = tuple(FlexibleMass.model_fields)
_NEW = "a new joint"


def slope_tab(bench: Bench) -> None:
    title = Row("Title", "title: Shown on figures and reports.", "title")
    with title.controls:
        entry = ui.input(value=str(bench.document.get("title") or ""))
    entry.on_value_change(lambda event: bench.edit("title", event.value or None))
    title.name(entry.props("dense outlined").classes("wide"))
    if model := _picker(bench, "slope", "slope", with_geometry):
        Form(bench, "slope", model, skip=("geometry", "joints", *_MASS_KEYS))


def joints_tab(bench: Bench) -> None:
    keys = bench.document.keys()
    slope = build_tables({"slope": keys.get("slope")}, bench.document.path, {})[0].get("slope")
    if isinstance(slope, Slope) and not isinstance(slope, JointedSlope):
        ui.label("This geometry has a yield acceleration and no joint.").classes("hint")
        return
    if isinstance(slope, Slope) and "joints" in type(slope).model_fields:
        _surfaces(bench, slope.surface_names())
    named = keys.get("joints")
    for place in [f"joints.{name}" for name in named] if isinstance(named, dict) else ["joint"]:
        if "." in place:
            ui.label(f"Joint {place.partition('.')[2]}").classes("heading")
        change = partial(with_law, place)
        if (law := _picker(bench, "joint", place, change)) and issubclass(law, Joint):
            rare = (*CyclicJoint.model_fields, *law.shear_box_keys)
            Form(bench, place, law, skip=("law",), folded=rare)


def analysis_tab(bench: Bench) -> None:
    Form(bench, "analysis", Analysis)
    if model := models_by_name("slope").get(choice_in(bench.document.get("slope"), "slope")):
        ui.label("The mass, for the decoupled and coupled methods").classes("heading")
        Form(bench, "slope", model, only=_MASS_KEYS)


def _picker(
    bench: Bench, kind: str, place: str, change: Callable[[Keys, str, dict[str, Keys]], Keys]
) -> type[Table] | None:
    """The choice of a geometry or a law, and the model that is now chosen."""

    def pick(name: str) -> None:
        ui.notify(MADE_UP)
        bench.change(change(bench.document.keys(), name, bench.memory.shelf))

    models, given, picker = models_by_name(kind), bench.document.get(place), PICKED_BY[kind]
    chosen = None if given is None else choice_in(given, kind)
    row = Row(picker.capitalize(), f"{picker}: It decides which keys follow.", f"{place}.{picker}")
    row.select({name: name for name in models}, chosen, pick)
    if model := models.get(chosen or ""):
        ui.label((model.__doc__ or "").partition("\n")[0]).classes("hint")
    return model


def _surfaces(bench: Bench, surfaces: list[str]) -> None:
    """One joint for all surfaces, or the name of each one's own."""
    given = bench.document.get("slope.joints")
    names = [str(name).strip().lower() for name in given] if isinstance(given, list) else []
    fitted = (names + names[-1:] * len(surfaces))[: len(surfaces)]

    def assign(chosen: list[str] | None) -> None:
        bench.change(with_joints(bench.document.keys(), chosen, bench.memory.shelf))

    def pick(index: int, name: str) -> None:
        fresh = next(one for n in count(1) if (one := f"joint-{n}") not in names)
        assign([*fitted[:index], fresh if name == _NEW else name, *fitted[index + 1 :]])

    former = bench.memory.shelf.get("surfaces", {}).get("joints") or ()
    own = [surface.replace(" ", "-") for surface in surfaces]
    own = list(former) if len(former) == len(surfaces) else own
    row = Row("Joints", "slope.joints: Each surface can have its own joint.", "slope.joints")
    ways = {False: "one for all surfaces", True: "one for each surface"}
    row.select(ways, bool(names), lambda several: assign(own if several else None))
    for index, surface in enumerate(surfaces if names else ()):
        row = Row(surface.capitalize(), "The joint of this surface. Surfaces can share one.")
        name = names[index] if index < len(names) else None
        row.select({one: one for one in (*names, _NEW)}, name, partial(pick, index))
    if surfaces and len(names) > len(surfaces):
        spare = ui.button("Drop the joints that have no surface", on_click=lambda: assign(fitted))
        spare.props("flat dense no-caps")
