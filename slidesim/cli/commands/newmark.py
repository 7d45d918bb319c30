"""`slidesim newmark`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from slidesim.cli.options import Channel, Inventory, Json, NoPlots, Overrides, Step, Units


def command(
    record: Annotated[Path, Parameter(help="The accelerogram.")],
    /,
    *,
    ky: Annotated[float | None, Parameter(help="Yield acceleration in g.")] = None,
    pga: Annotated[float | None, Parameter(help="Scale the record to this PGA in g.")] = None,
    scale: Annotated[float | None, Parameter(help="Or multiply it by this factor.")] = None,
    polarity: Annotated[
        Literal["both", "normal", "inverse"], Parameter(help="Sign of the record.")
    ] = "both",
    channel: Channel = None,
    units: Units = None,
    dt: Step = None,
    inventory: Inventory = None,
    overrides: Overrides = None,
    out: Annotated[Path | None, Parameter(help="Write result.nc and a figure here.")] = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """The classic analysis at a given yield acceleration, with no scenario file.

    Example: `slidesim newmark records/kobe-1995-tak-090.csv --ky 0.1 --pga 0.4`
    """
    from slidesim.cli.results import announce_compiling, save_result
    from slidesim.cli.run_output import print_run
    from slidesim.study.loading import overridden, scenario_from
    from slidesim.study.run import run

    keys = {
        "title": f"Newmark analysis of {record.name}",
        "slope.geometry": "newmark",
        "slope.ky_g": ky,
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
    with announce_compiling():
        result = run(scenario_from(overridden(document, overrides), None))
    files = save_result(result, out, plots=not no_plots) if out else []
    print_run(result, files, as_json=as_json)
