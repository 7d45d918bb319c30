"""`slidesim map`."""

import json
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.long_work import Resume, Scheduler, Workers, long_work
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder
from slidesim.core.errors import InputError


def command(
    scenario: ScenarioFile,
    /,
    *,
    overrides: Overrides = None,
    area: Annotated[
        str | None,
        Parameter(
            allow_leading_hyphen=True,
            help="Map only this area. Give a file of polygons, or a box as "
            "`WEST,SOUTH,EAST,NORTH`.",
        ),
    ] = None,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Resume = False,
) -> None:
    """Make a map of permanent displacement from terrain, bedding and shaking.

    The scenario needs a `[map]` table. It writes `map.nc`, GeoTIFFs and a figure.

    Example: `slidesim map scenarios/map-jacksboro.toml --set map.pga_g=0.3`
    """
    from slidesim.analyses.map.inputs import read_site
    from slidesim.analyses.map.mapping import require_room, run_map
    from slidesim.cli.console import print_blocks, print_files, print_json, warn
    from slidesim.export.files import writing_to
    from slidesim.export.saving import save
    from slidesim.present.map_summary import map_document, map_finding, map_tables
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    folder = output_folder(out, scenario)
    loaded = load_scenario(scenario, [*(overrides or ()), *([_area_key(area)] if area else ())])
    with writing_to(folder):
        site = read_site(loaded, folder)
    warn(site.reader.warnings)  # in time to stop a long run
    with long_work("map", folder, workers, scheduler, resume) as execution:
        require_room(site, folder, execution.saved_bytes())
        result = run_map(site, execution)
        files = save(result, folder, plots=not no_plots)

    warnings = stored_warnings(result)
    if as_json:
        print_json(map_document(result) | {"warnings": warnings, "files": files})
    else:
        print_blocks(result.attrs["title"], *map_tables(result), map_finding(result))
        print_files(files)
    warn(text for text in warnings if text not in site.reader.warnings)


def _area_key(text: str) -> str:
    """The option as an override of the scenario."""
    if Path(text).is_file():
        return f"map.area={json.dumps(str(Path(text).resolve()), ensure_ascii=False)}"
    try:
        box = [float(part) for part in text.strip("[]").replace(",", " ").split()]
    except ValueError:
        box = []
    if len(box) != 4:
        raise InputError(
            f"--area {text} is neither a file nor a box. Give a file of polygons, or "
            "four numbers as WEST,SOUTH,EAST,NORTH",
            code="bad-area",
        )
    return f"map.area={box}"
