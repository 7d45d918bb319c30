"""Figures, with a module for each kind of result."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


def figures_of(dataset: "xr.Dataset") -> dict[str, "Figure"]:
    """The figures of a run, a sweep, a map or a shear test, by name."""
    return dict(import_module(f"{__name__}.{dataset.attrs['slidesim_kind']}").figures(dataset))
