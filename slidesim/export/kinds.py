"""The kinds of result. One entry here is all that `plot`, `save` and `report` need of a kind."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, cast

from slidesim.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from slidesim.present.report.contents import Summary

Function = TypeVar("Function")

# The variables of a map that are written as GeoTIFFs too.
RASTERS = (
    "permanent_displacement",
    "status",
    "hazard_class",
    "static_factor_of_safety",
    "yield_acceleration",
    "exceedance_probability",
    "collapse_probability",
)


class Named(NamedTuple, Generic[Function]):
    """A function as `module:name`. A command then imports only what its own result needs."""

    name: str

    def load(self) -> Function:
        return cast(Function, resolve_name(f"slidesim.{self.name}"))


class Kind(NamedTuple):
    file: str
    dimensions: set[str]  # those that a whole result has
    figures: "Named[Callable[[xr.Dataset], dict[str, Figure]]]"
    summary: "Named[Callable[[xr.Dataset], Summary]]"  # the report's finding and tables
    companions: tuple[str, ...]  # every file that may stand beside `file`, but for the report's
    # Writes those that are no figures. It takes the result, a `Stage` and the `csv` of `save`.
    tables: "Named[Callable[..., None]] | None" = None


KINDS = {
    "run": Kind(
        "result.nc",
        {"polarity", "elapsed_time", "record"},
        Named("present.figures.run:figures"),
        Named("present.report.contents:of_run"),
        ("history.png", "stress-slip.png", "sketch.png", "forces.png", "path.png", "run-on.png"),
    ),
    "sensitivity": Kind(
        "sensitivity.nc",
        {"variant"},
        Named("present.figures.sensitivity:figures"),
        Named("present.report.contents:of_sensitivity"),
        ("tornado.png",),
    ),
    "sweep": Kind(
        "sweep.nc",
        {"polarity"},
        Named("present.figures.sweep:figures"),
        Named("present.report.contents:of_sweep"),
        (
            "sweep.csv",
            "slips.png",
            "percentiles.png",
            "fragility.png",
            "heat-map.png",
            "influence.png",
            "annual-rate.png",
        ),
        Named("export.tables:of_sweep"),
    ),
    "threshold": Kind(
        "threshold.nc",
        {"record", "search", "trial"},
        Named("present.figures.threshold:figures"),
        Named("present.report.contents:of_threshold"),
        ("threshold.png",),
    ),
    "map": Kind(
        "map.nc",
        {"y", "x"},
        Named("present.figures.map:figures"),
        Named("present.report.contents:of_map"),
        (
            "map.png",
            "exceedance.png",
            "areas.gpkg",
            "worst-areas.csv",
            *(f"{name}.{end}" for name in RASTERS for end in ("tif", "qml")),
        ),
        Named("export.tables:of_map"),
    ),
    "selection": Kind(
        "selection.nc",
        {"record", "period", "check"},
        Named("present.figures.selection:figures"),
        Named("present.report.contents:of_selection"),
        ("suite.csv", "spectra.png"),
        Named("export.tables:of_selection"),
    ),
    "shear": Kind(
        "shear.nc",
        {"test", "step"},
        Named("present.figures.shear:figures"),
        Named("present.report.contents:of_shear"),
        ("shear.png", "shear.csv"),
        Named("export.tables:of_shear"),
    ),
}


def kind_of(result: "xr.Dataset") -> Kind:
    """The entry for a result. A selection from one keeps its attributes, but is refused."""
    kind = KINDS.get(str(getattr(result, "attrs", {}).get("slidesim_kind")))
    if kind is None:
        raise InputError(
            f"not a slidesim result of a known kind; give that of one of {', '.join(KINDS)}",
            code="not-a-result",
        )
    if missing := kind.dimensions - set(result.dims):
        raise not_whole(f"No dimension {min(missing)}")
    return kind


def not_whole(cause: str) -> InputError:
    return InputError(
        f"not a whole slidesim result ({cause}); give it as slidesim made it", code="partial-result"
    )
