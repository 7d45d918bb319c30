"""`slidesim shear`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder


def command(
    scenario: ScenarioFile,
    /,
    *,
    measurements: Annotated[
        list[Path] | None,
        Parameter(
            help="A table of your own test, to draw with the results. Give it again for more."
        ),
    ] = None,
    overrides: Overrides = None,
    out: Out = None,
    no_plots: NoPlots = False,
    csv: Annotated[bool, Parameter(help="Also write every step to `shear.csv`.")] = False,
    as_json: Json = False,
) -> None:
    """Simulate a direct shear test on a joint.

    The scenario needs `[joint]` and `[test]`. The result is the shear stress and the dilation
    against slip, and the peak strength of each cycle.

    A measured curve has the columns `displacement_mm` and `shear_stress_mpa`, and may have
    `dilation_mm`. Measured peaks have `peak_shear_mpa`, with `cycle` or `normal_stress_mpa`.

    Example: `slidesim shear scenarios/shear-cyclic.toml --set test.cycles=5`
    """
    from slidesim.analyses.shear import shear
    from slidesim.cli.compiling import announce_compiling
    from slidesim.export.saving import save
    from slidesim.present.shear_summary import shear_finding, shear_rows, shear_tests
    from slidesim.results.stored import stored_warnings
    from slidesim.scenario.loading import load_scenario

    loaded = load_scenario(scenario, overrides)
    if measurements and loaded.test:
        names = [str(file.absolute()) for file in measurements]
        loaded = loaded.model_copy(
            update={"test": loaded.test.model_copy(update={"measurements": names})}
        )
    with announce_compiling():
        result = shear(loaded)
    files = save(result, output_folder(out, scenario), plots=not no_plots, csv=csv)
    warnings = stored_warnings(result)
    if as_json:
        words = {"title": result.attrs["title"], "finding": shear_finding(result)}
        print_json({**words, "tests": shear_tests(result), "warnings": warnings, "files": files})
    else:
        print(result.attrs["title"])
        print(shear_finding(result))
        print_table(*shear_rows(result))
        print_files(files)
    warn(warnings)
