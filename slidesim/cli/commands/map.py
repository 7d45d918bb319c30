"""`slidesim map`."""

from slidesim.cli.long_work import Resume, Scheduler, Workers, long_work
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder


def command(
    scenario: ScenarioFile,
    /,
    *,
    overrides: Overrides = None,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Resume = False,
) -> None:
    """Map permanent displacement from terrain, bedding and shaking: NetCDF, GeoTIFFs and a figure.

    Example: `slidesim map scenarios/map-jacksboro.toml --set map.pga_g=0.3`
    """
    from slidesim.analyses.map.inputs import read_site
    from slidesim.analyses.map.mapping import run_map
    from slidesim.cli.console import print_files, print_json, print_table, warn
    from slidesim.export.saving import save
    from slidesim.present import map_summary
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    site, folder = read_site(load_scenario(scenario, overrides)), output_folder(out, scenario)
    warn(site.warnings)  # in time to stop a long run
    with long_work("map", folder, workers, scheduler, resume) as execution:
        result = run_map(site, execution)
        files = save(result, folder, plots=not no_plots)

    warnings = stored_warnings(result)
    if as_json:
        print_json(map_summary.map_document(result) | {"warnings": warnings, "files": files})
    else:
        print(result.attrs["title"], end="\n\n")
        print_table(None, map_summary.map_facts(result))
        for table in filter(None, (map_summary.class_rows(result), map_summary.zone_rows(result))):
            print()
            print_table(*table)
        print(f"\n{map_summary.map_finding(result)}\n")
        print_files(files)
    warn(text for text in warnings if text not in site.warnings)
