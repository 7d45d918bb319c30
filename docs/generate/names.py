"""The reference of result variables and of the Python interface."""

import inspect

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


def interface(*packages):
    def rows():
        yield ["Name", "What it is"]
        for name in sorted(slidesim.__all__, key=str.lower):
            member = getattr(slidesim, name)
            if f"{member.__module__}.".startswith(tuple(f"slidesim.{p}." for p in packages)):
                summary = inspect.getdoc(member).splitlines()[0].replace("|", r"\|")
                yield [f"`{call_of(name)}`", summary]

    return rows


TABLES = {
    "variables": variables,
    "api-studies": interface("study", "block", "core"),
    "api-records": interface("motion"),
    "api-joints": interface("joints", "lab"),
    "api-sweeps": interface("output.statistics", "output.figures"),
    "api-maps": interface("maps", "output.geotiff", "output.map_summary"),
    "api-estimates": interface("empirical"),
}
