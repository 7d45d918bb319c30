"""The reference of result files and variables, and of the Python interface."""

from functools import partial

import slidesim
from docs.generate.api import is_table, summary
from slidesim.export.kinds import KINDS
from slidesim.results.fields import FIELDS


def files():
    yield ["Command", "Result", "Files that it can write beside the result"]
    for name, kind in KINDS.items():
        others = [f"`{one}`" for one in kind.companions if not one.endswith((".tif", ".qml"))]
        if rasters := [f"`{one}`" for one in kind.companions if one.endswith(".tif")]:
            others += [*rasters, "and a QGIS style (`.qml`) for each GeoTIFF"]
        command = "select" if name == "selection" else name
        yield [f"`{command}`", f"`{kind.file}`", ", ".join(others)]


def variables():
    rows = [[f"`{name}`", field.units, field.long_name] for name, field in FIELDS.items()]
    return [["Variable", "Unit", "Meaning"], *sorted(rows)]


# The first of these with which a name's module starts gives its table.
_TOPICS = {
    "records": ("motion",),
    "joints": ("joints", "lab"),
    "sweeps": (
        *("results.statistics", "results.rates", "results.fragility"),
        *("analyses.sweep.hazard", "present.figures.sweep"),
    ),
    "maps": (
        *("results.map_", "results.inventory", "results.failure_curve"),
        *("analyses.map", "export.geotiff", "present.map"),
    ),
    "estimates": ("empirical",),
    "results": ("export", "results.stored"),
    "studies": ("",),
}


def interface(topic):
    yield ["Name", "What it is"]
    for name in sorted(slidesim.__all__, key=str.lower):
        member = getattr(slidesim, name)
        module = member.__module__.removeprefix("slidesim.")
        if topic == next(one for one, starts in _TOPICS.items() if module.startswith(starts)):
            page = "scenario.md" if is_table(member) else f"functions.md#{name.lower()}"
            yield [f"[`{name}`]({page})", summary(member)]


TABLES = {"files": files, "variables": variables} | {
    f"api-{one}": partial(interface, one) for one in _TOPICS
}
