"""Options that `run` and `newmark` share, and the checks that they have an effect."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from slidesim.core.messages import Message
from slidesim.export.notices import notice

if TYPE_CHECKING:
    import xarray as xr

Estimates = Annotated[bool, Parameter(help="Show the published regressions beside the result.")]
Magnitude = Annotated[
    float | None, Parameter(help="Moment magnitude, for the regressions that need it.")
]


def with_estimates(
    overrides: list[str] | None, estimates: bool, magnitude: float | None
) -> list[str]:
    """These options as overrides, ahead of those of `--set`."""
    options, own = {}, []
    if estimates:
        options["analysis.estimates"] = "--estimates"
        own.append("analysis.estimates=true")
    if magnitude is not None:
        options["analysis.magnitude"] = "--magnitude"
        own.append(f"analysis.magnitude={magnitude}")
    notice_overridden(options, overrides)
    return [*own, *(overrides or ())]


def notice_overridden(options: Mapping[str, str], overrides: list[str] | None) -> None:
    """`options` holds the options that were given, by the key that each one sets."""
    for key in dict.fromkeys(text.partition("=")[0].strip().lower() for text in overrides or ()):
        if key in options:
            text = f"{options[key]} has no effect, since --set {key} takes its place."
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
