"""`slidesim estimate`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.options import Channel, Inventory, Json, Step, Units


def command(
    record: Annotated[
        Path | None,
        Parameter(help="A record from which to measure the PGA, the PGV and the other inputs."),
    ] = None,
    *,
    ky: Annotated[float | None, Parameter(help="Yield acceleration in g.")] = None,
    allowed_cm: Annotated[
        float | None,
        Parameter(help="Find the seismic coefficient for this allowed displacement, in cm."),
    ] = None,
    epsilon: Annotated[
        float | None,
        Parameter(
            help="With `--allowed-cm`: the number of standard deviations above the median. "
            "Default: 0."
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        Parameter(
            help="Use this regression. Give it again for more. Default: all whose inputs you gave."
        ),
    ] = None,
    pga: Annotated[
        float | None, Parameter(help="Peak ground acceleration in g. A record is scaled to it.")
    ] = None,
    pgv: Annotated[float | None, Parameter(help="Peak ground velocity in cm/s.")] = None,
    arias: Annotated[float | None, Parameter(help="Arias intensity in m/s.")] = None,
    magnitude: Annotated[float | None, Parameter(help="Moment magnitude.")] = None,
    period: Annotated[
        float | None, Parameter(help="Fundamental period Ts of the sliding mass in s: 4H/Vs.")
    ] = None,
    sa: Annotated[
        float | None,
        Parameter(
            help="Spectral acceleration in g. It is at 1.5 Ts for the models of 2007 and "
            "2018, and at 1.3 Ts for those of 2019."
        ),
    ] = None,
    mean_period: Annotated[
        float | None, Parameter(help="Mean period Tm of the shaking in s.")
    ] = None,
    percentile: Annotated[
        list[float] | None,
        Parameter(help="Show this percentile. Give it again for more. Default: 16 and 84."),
    ] = None,
    channel: Channel = None,
    units: Units = None,
    dt: Step = None,
    inventory: Inventory = None,
    as_json: Json = False,
) -> None:
    """Estimate a displacement with published regressions.

    Give the shaking as numbers, or give a record to measure it from.

    With `--allowed-cm`, Bray's models also give the seismic coefficient for a pseudostatic check.

    Example: `slidesim estimate --ky 0.1 --pga 0.5 --pgv 50 --magnitude 7`
    """
    from slidesim.cli.estimate_output import print_estimates
    from slidesim.cli.estimating import Allowed, estimates_from
    from slidesim.core.errors import InputError

    numbers = {
        "ky_g": ky,
        "pga_g": pga,
        "pgv_cm_s": pgv,
        "arias_m_s": arias,
        "magnitude": magnitude,
        "period_s": period,
        "sa_g": sa,
        "mean_period_s": mean_period,
    }
    accelerogram = None
    if record is not None:
        from slidesim.cli.record_file import require_record
        from slidesim.motion import read_record

        require_record(record, "estimate")
        accelerogram = read_record(
            record, channel=channel, units=units, dt_s=dt, inventory=inventory
        )
    elif any(option is not None for option in (channel, units, dt, inventory)):
        raise InputError(
            "--channel, --units, --dt and --inventory describe a record, and none is given. "
            "Numbers are in g, cm/s, m/s and s",
            code="conflict",
        )
    if ky is None and allowed_cm is None:
        raise InputError(
            "give --ky for a displacement, or --allowed-cm for a seismic coefficient",
            code="value-missing",
        )
    if epsilon is not None and allowed_cm is None:
        raise InputError("--epsilon serves only --allowed-cm; give both", code="value-missing")
    allowed = None if allowed_cm is None else Allowed(allowed_cm, epsilon or 0.0)
    given = {key: value for key, value in numbers.items() if value is not None}
    found = estimates_from(model or [], given, accelerogram, allowed)
    print_estimates(found, percentile or [16.0, 84.0], as_json=as_json)
