"""Options that `run` and `newmark` share."""

from typing import Annotated

from cyclopts import Parameter

Estimates = Annotated[bool, Parameter(help="Show the published regressions beside the result.")]
Magnitude = Annotated[
    float | None, Parameter(help="Moment magnitude, for the regressions that need it.")
]


def with_estimates(
    overrides: list[str] | None, estimates: bool, magnitude: float | None
) -> list[str]:
    """These options as overrides, ahead of those of `--set`."""
    own = ["analysis.estimates=true"] if estimates else []
    if magnitude is not None:
        own.append(f"analysis.magnitude={magnitude}")
    return [*own, *(overrides or ())]
