"""Options that `run` and `newmark` share, and the checks that they have an effect."""

from collections.abc import Container
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from slidesim.cli.flags import flag_for
from slidesim.core.messages import Message
from slidesim.export.notices import notice

if TYPE_CHECKING:
    import xarray as xr

Estimates = Annotated[
    bool, Parameter(help="Also show the displacements that published regressions give.")
]
Magnitude = Annotated[
    float | None, Parameter(help="Moment magnitude, for the regressions that need it.")
]


def with_estimates(
    overrides: list[str] | None, estimates: bool, magnitude: float | None
) -> list[str]:
    """These options as overrides, ahead of those of `--set`."""
    options = {"analysis.estimates": "true" if estimates else None, "analysis.magnitude": magnitude}
    given = {key: value for key, value in options.items() if value is not None}
    notice_overridden(given, overrides)
    return [*(f"{key}={value}" for key, value in given.items()), *(overrides or ())]


def notice_overridden(given: Container[str], overrides: list[str] | None) -> None:
    """`given` holds the keys that the command's own options have set."""
    for key in dict.fromkeys(text.partition("=")[0].strip().lower() for text in overrides or ()):
        if key in given and (flag := flag_for(key)):
            text = f"{flag} has no effect, since --set {key} takes its place."
            notice(Message("idle-key", text, key=key))


def notice_idle_magnitude(result: "xr.Dataset", magnitude: float | None) -> None:
    from slidesim.empirical import MODELS

    if magnitude is None:
        return
    if "model" not in result.dims:
        reason = " without --estimates: only the regressions take it"
    elif not any("magnitude" in MODELS[name].inputs for name in result["model"].values):
        reason = ": none of the chosen regressions takes it"
    else:
        return
    notice(Message("idle-key", f"--magnitude has no effect{reason}.", key="analysis.magnitude"))
