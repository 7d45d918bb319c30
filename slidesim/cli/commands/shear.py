"""`slidesim shear`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.cli.options import Json, NoPlots, Out, Overrides, ScenarioFile, output_folder
from slidesim.core.errors import InputError
from slidesim.output.spreadsheet import write_csv

if TYPE_CHECKING:
    import xarray as xr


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
    and `shear_stress_mpa`, perhaps with `dilation_mm`; or `cycle` and `peak_shear_mpa`.

    Example: `slidesim shear scenarios/shear-cyclic.toml --set test.cycles=5`
    """
    from slidesim.cli.results import announce_compiling, save_result
    from slidesim.core.stored import stored_warnings
    from slidesim.study.loading import load_scenario
    from slidesim.study.shear import shear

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
        more=lambda stage: _tabulate(result, stage.path("shear.csv")) if csv else None,
    )
    tests, warnings = _summaries(result), stored_warnings(result)
    if as_json:
        print_json({"tests": tests, "warnings": warnings, "files": files})
    else:
        print(result.attrs["title"])
        _show(tests)
        print_files(files)
    warn(warnings)


def _summaries(result: xr.Dataset) -> list[dict[str, Any]]:
    from slidesim.core.units import MM, MPA

    tests = (result.isel(test=index) for index in range(result.sizes["test"]))
    return [
        {
            "normal_stress_mpa": round(float(test.initial_normal_stress) / MPA, 12),
            "cycle_peak_shear_mpa": test.cycle_peak_shear.values / MPA,
            "cycle_strength_ratio": test.strength_ratio.values,
            "peak_shear_mpa": float(test.peak_shear) / MPA,
            "peak_slip_mm": float(test.peak_slip) / MM,
            "max_dilation_mm": float(test.dilation.max()) / MM,
            "max_normal_stress_mpa": float(test.normal_stress.max()) / MPA,
        }
        for test in tests
    ]


def _show(tests: list[dict[str, Any]]) -> None:
    rows = [
        ["Peak shear stress (MPa)", *(f"{test['peak_shear_mpa']:.4g}" for test in tests)],
        ["Slip at the peak (mm)", *(f"{test['peak_slip_mm']:.3f}" for test in tests)],
        ["Greatest dilation (mm)", *(f"{test['max_dilation_mm']:.3f}" for test in tests)],
        ["Greatest normal stress (MPa)", *(f"{t['max_normal_stress_mpa']:.4g}" for t in tests)],
    ]
    cycles = len(tests[0]["cycle_peak_shear_mpa"])
    for cycle in sorted({*range(min(cycles, 10)), cycles - 1}) if cycles > 1 else ():
        peaks = (f"{test['cycle_peak_shear_mpa'][cycle]:.4g}" for test in tests)
        rows.append([f"Peak in cycle {cycle + 1} (MPa)", *peaks])
    print_table(["Normal stress (MPa)", *(f"{t['normal_stress_mpa']:g}" for t in tests)], rows)


def _tabulate(result: xr.Dataset, path: Path) -> None:
    from slidesim.core.units import MM, MPA

    columns = {
        "cycle": result.cycle.astype(int),
        "stage": result.stage,
        "displacement_mm": result.displacement / MM,
        "shear_stress_mpa": result.shear_stress / MPA,
        "normal_stress_mpa": result.normal_stress / MPA,
        "dilation_mm": result.dilation / MM,
    }
    rows = (
        (test + 1, *row)
        for test in range(result.sizes["test"])
        for row in zip(*(c.values[test].round(9).tolist() for c in columns.values()), strict=True)
    )
    write_csv(path, ["test", *columns], rows)
