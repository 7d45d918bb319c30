"""`slidesim shear`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder
from slidesim.core.errors import InputError


def command(
    scenario: ScenarioFile,
    /,
    *,
    measurements: Annotated[
        list[Path] | None,
        Parameter(help="A table of your own test, to draw under the results. Repeatable."),
    ] = None,
    overrides: Overrides = None,
    out: Out = None,
    no_plots: NoPlots = False,
    csv: Annotated[bool, Parameter(help="Also write every step to `shear.csv`.")] = False,
    as_json: Json = False,
) -> None:
    """Shear a joint in a virtual shear box: hysteresis loops, dilation and peak strength by cycle.

    The scenario needs `[joint]` and `[test]`. Measurements have the columns `displacement_mm`
    and `shear_stress_mpa`, perhaps with `dilation_mm`; or `peak_shear_mpa` with `cycle` or
    `normal_stress_mpa`.

    Example: `slidesim shear scenarios/shear-cyclic.toml --set test.cycles=5`
    """
    from slidesim.analyses.shear import shear
    from slidesim.cli.results import announce_compiling, save_result
    from slidesim.present.shear_summary import (
        shear_finding,
        shear_rows,
        shear_tests,
        write_shear_csv,
    )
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
    folder = output_folder(out, scenario)
    if csv and loaded.test:
        inputs = (loaded.path(name) for name in loaded.test.measurement_files)
        if any(file.resolve() == (folder / "shear.csv").resolve() for file in inputs):
            raise InputError(f"{folder / 'shear.csv'} holds the measurements; choose another --out")
    files = save_result(
        result,
        folder,
        plots=not no_plots,
        more=lambda stage: write_shear_csv(result, stage.path("shear.csv")) if csv else None,
    )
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
