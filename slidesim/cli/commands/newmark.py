"""`slidesim newmark`."""

import re
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from slidesim.cli.flags import flag_for
from slidesim.cli.options import Channel, Inventory, Json, NoPlots, Overrides, Step, Units
from slidesim.cli.run_options import (
    Estimates,
    Magnitude,
    notice_idle_magnitude,
    notice_overridden,
    with_estimates,
)
from slidesim.core.messages import Message
from slidesim.export.notices import notice

_MASS = Group("Flexible mass", sort_key=1)

# An error names a scenario key, and here also the option that sets it.
_NAMED = re.compile(
    r"\b(ky_g|ky_table|scale_to_pga_g|thrust_angle_deg|height_m|vs_m_s|vs_base_m_s|damping_ratio"
    r"|reference_strain_percent)(?=[ ,;:]|$)"
)
_DEFAULTS = {"motion.polarity": "both", "analysis.method": "rigid", "analysis.scheme": "exact"}


def command(
    record: Annotated[Path, Parameter(help="The record of ground acceleration.")],
    /,
    *,
    ky: Annotated[float | None, Parameter(help="Yield acceleration in g.")] = None,
    ky_table: Annotated[
        str | None,
        Parameter(
            help='In place of `--ky`: pairs of slip in m and ky in g, such as `"[[0, 0.2], '
            '[0.1, 0.15]]"`.'
        ),
    ] = None,
    pga: Annotated[float | None, Parameter(help="Scale the record to this PGA in g.")] = None,
    scale: Annotated[
        float | None, Parameter(help="In place of `--pga`: multiply the record by this factor.")
    ] = None,
    polarity: Annotated[
        Literal["both", "normal", "inverse"],
        Parameter(
            help="Use the record as it is (normal), with its sign changed (inverse), or both."
        ),
    ] = "both",
    thrust_angle: Annotated[
        float | None,
        Parameter(help="Thrust angle in degrees. With it, the block can also slide upslope."),
    ] = None,
    method: Annotated[
        Literal["rigid", "decoupled", "coupled"],
        Parameter(
            help="Treat the mass as a rigid block, or as a flexible layer (decoupled or coupled)."
        ),
    ] = "rigid",
    scheme: Annotated[
        Literal["exact", "slammer"],
        Parameter(help="Time integration. `slammer` gives the same numbers as USGS SLAMMER."),
    ] = "exact",
    height: Annotated[float | None, Parameter(help="Height of the mass in m.", group=_MASS)] = None,
    vs: Annotated[
        float | None, Parameter(help="Shear-wave velocity of the mass, in m/s.", group=_MASS)
    ] = None,
    vs_base: Annotated[
        float | None,
        Parameter(help="Shear-wave velocity below the mass, in m/s. It adds damping.", group=_MASS),
    ] = None,
    damping: Annotated[
        float | None, Parameter(help="Damping ratio of the mass. Default: 0.05.", group=_MASS)
    ] = None,
    soil_model: Annotated[
        Literal["linear", "equivalent-linear"] | None,
        Parameter(
            help="With equivalent-linear, Vs and damping depend on the strain. Default: linear.",
            group=_MASS,
        ),
    ] = None,
    reference_strain: Annotated[
        float | None,
        Parameter(
            help="Strain that halves the shear modulus, in per cent. Default: 0.05.", group=_MASS
        ),
    ] = None,
    estimates: Estimates = False,
    magnitude: Magnitude = None,
    channel: Channel = None,
    units: Units = None,
    dt: Step = None,
    inventory: Inventory = None,
    overrides: Overrides = None,
    out: Annotated[
        Path | None,
        Parameter(help="Write `result.nc` and a figure in this folder. Default: write no files."),
    ] = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Run Newmark's classic analysis on a record, at a given yield acceleration.

    It needs no scenario file.

    Example: `slidesim newmark records/kobe-1995-tak-090.csv --ky 0.1 --pga 0.4`

    For a flexible mass, add `--method coupled --height 50 --vs 600`
    """
    from slidesim.analyses.run import run
    from slidesim.cli.compiling import announce_compiling
    from slidesim.cli.record_file import require_record
    from slidesim.cli.run_output import print_run
    from slidesim.core.errors import InputError
    from slidesim.export.saving import save
    from slidesim.scenario.loading import overridden, scenario_from

    require_record(record, "newmark")
    keys = {
        "title": f"{'Newmark' if method == 'rigid' else method.title()} analysis of {record.name}",
        "slope.geometry": "newmark",
        "slope.ky_g": ky,
        "slope.thrust_angle_deg": thrust_angle,
        "slope.height_m": height,
        "slope.vs_m_s": vs,
        "slope.vs_base_m_s": vs_base,
        "slope.damping_ratio": damping,
        "slope.soil_model": soil_model,
        "slope.reference_strain_percent": reference_strain,
        "analysis.method": method,
        "analysis.scheme": scheme,
        "motion.file": record.as_posix(),
        "motion.scale_to_pga_g": pga,
        "motion.scale": scale,
        "motion.polarity": polarity,
        "motion.channel": channel,
        "motion.units": units,
        "motion.dt_s": dt,
        "motion.inventory": inventory and inventory.as_posix(),
    }
    document = overridden({}, {key: value for key, value in keys.items() if value is not None})
    given = [k for k, v in {**keys, "slope.ky_table": ky_table}.items() if v != _DEFAULTS.get(k)]
    notice_overridden(given, overrides)
    overrides = with_estimates(overrides, estimates, magnitude)
    if ky_table:
        overrides.insert(0, f"slope.ky_table={ky_table}")
    try:
        scenario = scenario_from(overridden(document, overrides), None)
    except InputError as error:
        raise InputError(*map(_with_options, error.problems)) from None
    with announce_compiling():
        result = run(scenario)
    notice_idle_magnitude(result, magnitude)
    if no_plots and not out:
        notice(Message("idle-key", "--no-plots has no effect without --out: nothing is written."))
    files = save(result, out, plots=not no_plots) if out else []
    print_run(result, files, as_json=as_json)


def _with_options(problem: Message) -> Message:
    return problem.reworded(_NAMED.sub(lambda key: f"{key[0]} ({flag_for(key[0])})", problem))
