"""The figures of anything that slidesim returns."""

from importlib import import_module
from typing import TYPE_CHECKING

import xarray as xr

from slidesim.core.errors import InputError
from slidesim.export.kinds import kind_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from slidesim.lab.fitting import Fit
    from slidesim.lab.roughness import Roughness
    from slidesim.motion import Record


def plot(result: "xr.Dataset | Record | Fit | Roughness") -> "dict[str, Figure]":
    """Draw the figures that the command of the same job writes. Nothing is shown or saved.

    Parameters
    ----------
    result
        The result of an analysis, such as `run`, `sweep`, `displacement_map` or `shear`, or one
        from `open_result`. It may also be a `Record`, or what `fit` or `roughness` returns.

    Returns
    -------
    dict of matplotlib.figure.Figure
        Each figure under the name of its PNG file, such as `history`. The axes state their units.

    Examples
    --------
    >>> result = slidesim.run(slidesim.load_scenario("scenarios/bedding-landslide.toml"))
    >>> slidesim.plot(result)["history"].savefig("history.pdf")
    """
    if isinstance(result, xr.Dataset):
        kind_of(result)  # it refuses what is no whole result
        # A command imports only the module of its own kind.
        module = import_module(f"slidesim.present.figures.{result.attrs['slidesim_kind']}")
        return dict(module.figures(result))

    from slidesim.lab.fitting import Fit
    from slidesim.lab.roughness import Roughness
    from slidesim.motion import Record
    from slidesim.present.figures import fit, record, roughness

    if isinstance(result, Record):
        return {"record": record.record_figure(result.label, [result])}
    if isinstance(result, Fit):
        return {"fit": fit.fit_figure(result)}
    if isinstance(result, Roughness):
        return {"roughness": roughness.roughness_figure(result)}
    raise InputError(
        f"a {type(result).__name__} has no figure; give a result, a Record, a fit or a roughness",
        code="not-a-result",
    )
