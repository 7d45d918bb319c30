"""The kinds of result, with their files.

Each also has a module of its name in `present.figures`, and a case in `summary_of` for the report.
"""

from typing import TYPE_CHECKING, NamedTuple

from slidesim.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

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


class Kind(NamedTuple):
    file: str
    dimensions: set[str]  # those that a whole result has
    companions: tuple[str, ...]  # every file that may stand beside `file`, but for the report's


KINDS = {
    "run": Kind(
        "result.nc",
        {"polarity", "elapsed_time", "record"},
        ("history.png", "stress-slip.png", "sketch.png", "forces.png", "path.png", "run-on.png"),
    ),
    "sensitivity": Kind("sensitivity.nc", {"variant"}, ("tornado.png",)),
    "sweep": Kind(
        "sweep.nc",
        {"polarity"},
        (
            "sweep.csv",
            "slips.png",
            "percentiles.png",
            "fragility.png",
            "heat-map.png",
            "influence.png",
            "annual-rate.png",
        ),
    ),
    "threshold": Kind("threshold.nc", {"record", "search", "trial"}, ("threshold.png",)),
    "map": Kind(
        "map.nc",
        {"y", "x"},
        (
            "map.png",
            "exceedance.png",
            "areas.gpkg",
            "worst-areas.csv",
            *(f"{name}.{end}" for name in RASTERS for end in ("tif", "qml")),
        ),
    ),
    "selection": Kind("selection.nc", {"record", "period", "check"}, ("suite.csv", "spectra.png")),
    "shear": Kind("shear.nc", {"test", "step"}, ("shear.png", "shear.csv")),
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
