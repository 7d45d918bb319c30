"""The figures of anything that slidesim returns."""

from typing import TYPE_CHECKING

import xarray as xr

from slidesim.export.kinds import kind_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: xr.Dataset) -> "dict[str, Figure]":
    """Draw the figures that the command of the same job writes. Nothing is shown or saved.

    Parameters
    ----------
    result
        The result of an analysis, such as `run`, `sweep`, `displacement_map` or `shear`, or one
        from `open_result`.

    Returns
    -------
    dict of matplotlib.figure.Figure
        Each figure under the name of its PNG file, such as `history`. The axes state their units.

    Examples
    --------
    >>> result = slidesim.run(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> slidesim.plot(result)["history"].savefig("history.pdf")
    """
    return dict(kind_of(result).figures.load()(result))
