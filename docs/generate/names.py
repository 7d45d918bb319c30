"""The reference of result variables and of the Python interface."""

import inspect
from functools import partial

import slidesim
from slidesim.results.fields import FIELDS


def variables():
    rows = [[f"`{name}`", field.units, field.long_name] for name, field in FIELDS.items()]
    return [["Variable", "Unit", "Meaning"], *sorted(rows)]


def call_of(name):
    """A function's name with its arguments; a class's name alone."""
    member = getattr(slidesim, name)
    if inspect.isclass(member):
        return name
    signature = inspect.signature(member)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


# The first of these with which a name's module starts gives its table.
_TOPICS = {
    "records": ("motion",),
    "joints": ("joints", "lab"),
    "sweeps": ("results.statistics", "results.rates", "present.figures.sweep"),
    "maps": ("analyses.map", "results.map_", "results.inventory", "export.geotiff", "present.map"),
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
            summary = inspect.getdoc(member).splitlines()[0].replace("|", r"\|")
            yield [f"`{call_of(name)}`", summary]


TABLES = {"variables": variables} | {f"api-{one}": partial(interface, one) for one in _TOPICS}
