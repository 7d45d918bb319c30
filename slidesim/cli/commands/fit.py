"""`slidesim fit`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_blocks, print_files, print_json, warn
from slidesim.cli.joint_table import joint_table
from slidesim.cli.options import Json, NoPlots, Out, output_folder
from slidesim.export.files import staged

if TYPE_CHECKING:
    from slidesim.lab.fitting import Fit


def command(
    law: Annotated[
        str, Parameter(help="The law to fit: dong, barton-bandis, cheng, coulomb or softening.")
    ],
    data: Annotated[Path, Parameter(help="The laboratory table, as CSV, Excel or a zip.")],
    /,
    *,
    normal_stress_mpa: Annotated[
        float | None,
        Parameter(help="Normal stress of the test, if the table has no column for it."),
    ] = None,
    jcs_mpa: Annotated[
        float | None, Parameter(help="Compressive strength of the joint's walls, JCS.")
    ] = None,
    basic_friction_deg: Annotated[
        float | None, Parameter(help="Basic friction angle φ0, before any wear.")
    ] = None,
    residual_friction_deg: Annotated[
        float | None,
        Parameter(
            help="Barton's residual friction angle φr. Default: φ0 if you give it, or else "
            "it is fitted."
        ),
    ] = None,
    undulation_deg: Annotated[
        float | None,
        Parameter(help="Dong's undulation angle α0. Default: it is fitted to the peak strengths."),
    ] = None,
    sample_length_m: Annotated[float | None, Parameter(help="Length of the sample.")] = None,
    rate_mm_s: Annotated[
        float | None, Parameter(help="Shear rate, for Dong's velocity factor. Default: static.")
    ] = None,
    stress_unit: Annotated[
        str | None, Parameter(help="Unit of stress, such as MPa, if the headings do not state it.")
    ] = None,
    length_unit: Annotated[
        str | None, Parameter(help="Unit of length, such as mm, if the headings do not state it.")
    ] = None,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Fit a joint law to the results of shear tests.

    It prints a `[joint]` table that you can paste into a scenario. The columns of your table
    decide what is fitted, as listed below. Other usual column names and units also work. If the
    table is a log of all readings, the peaks are found first.

    - `dong` with `cycle`, `wear_coefficient` (Rs): A and B
    - `dong` with `cycle`, `peak_shear_mpa`: B and θr, compared with Jafari's formula
    - `barton-bandis` with `normal_stress_mpa`, `peak_shear_mpa`: JRC
    - `cheng` with `displacement_mm`, `shear_stress_mpa`: the whole curve, and Tang's and Xie's
    - `coulomb` with `normal_stress_mpa`, `peak_shear_mpa`: friction and cohesion
    - `softening` with the columns of `coulomb` and `residual_shear_mpa`: peak and residual strength
    - `softening` with `displacement_mm`, `shear_stress_mpa`: both strengths and the softening slip

    Example: `slidesim fit barton-bandis peaks.csv --jcs-mpa 83 --residual-friction-deg 32`
    """
    from slidesim.lab.fitting import fit

    found = fit(
        law,
        data,
        stress_unit=stress_unit,
        length_unit=length_unit,
        normal_stress_mpa=normal_stress_mpa,
        jcs_mpa=jcs_mpa,
        basic_friction_deg=basic_friction_deg,
        residual_friction_deg=residual_friction_deg,
        undulation_deg=undulation_deg,
        sample_length_m=sample_length_m,
        rate_mm_s=rate_mm_s,
    )
    table = joint_table(found.joint)
    with staged(output_folder(out, data), inputs=[data]) as stage:
        stage.path("joint.toml").write_text(table, encoding="utf-8")
        if not no_plots:
            from slidesim.present.figures.fit import fit_figure
            from slidesim.present.figures.style import save_figure

            save_figure(fit_figure(found, data.name), stage.path("fit.png"))
    if as_json:
        print_json({**_summary(found), "joint_toml": table, "files": stage.files})
    else:
        values = (
            [k, f"{value:.5g}", f"{error:.2g}"] for k, (value, error) in found.parameters.items()
        )
        curves = ([curve.name, f"{curve.r_squared:.4f}"] for curve in found.curves)
        print_blocks((["Parameter", "Value", "Standard error"], values))
        print_blocks((["Curve", f"R² on {len(found.points.x):,} points"], curves), table.rstrip())
        print_files(stage.files)
    warn(found.warnings)


def _summary(found: Fit) -> dict[str, object]:
    return {
        "law": found.joint["law"],
        "points": len(found.points.x),
        "parameters": {key: estimate._asdict() for key, estimate in found.parameters.items()},
        "model": found.curves[0].name,
        "r_squared": found.r_squared,
        "comparisons": [
            {"model": curve.name, "r_squared": curve.r_squared, "parameters": curve.parameters}
            for curve in found.curves[1:]
            if found.points.curve is None
        ],
        "joint": {key: value for key, value in found.joint.items() if value is not None},
        "warnings": found.warnings,
    }
