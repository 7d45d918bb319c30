"""`slidesim roughness`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_files, print_json, print_table, warn
from slidesim.cli.options import Json, NoPlots, Out, output_folder
from slidesim.core.messages import Message
from slidesim.export.files import staged
from slidesim.export.notices import notice

if TYPE_CHECKING:
    from slidesim.lab.roughness import Roughness

_LABELS = {
    "length_mm": "Length along the shear (mm)",
    "sampling_interval_mm": "Sampling interval (mm)",
    "tilt_deg": "Tilt removed (deg)",
    "direction_deg": "Direction of shear, from x (deg)",
    "z2": "Z2",
    "jrc": "JRC",
    "profile_angle_deg": "Mean profile angle, θp (deg)",
    "length_ratio": "True over projected length",
    "profile_angle_x_deg": "Mean profile angle along x, θp (deg)",
    "profile_angle_y_deg": "Mean profile angle along y, θp (deg)",
    "surface_angle_deg": "θs: surface_angle_deg",
    "anisotropy": "ka: anisotropy",
    "area_ratio": "Rs: area_ratio",
    "roughness_degree": "DRr: roughness_degree",
    "amplitude_mm": "a0: amplitude_mm",
}


def command(
    scan: Annotated[
        Path,
        Parameter(
            help="A profile (a table of x, z), a scan (a table of x, y, z), or a PLY, STL "
            "or OBJ mesh."
        ),
    ],
    /,
    *,
    length_unit: Annotated[
        str | None,
        Parameter(
            name=("--length-unit", "--units"),
            help="Unit of length, such as mm, if the file does not state it.",
        ),
    ] = None,
    interval_mm: Annotated[
        float | None,
        Parameter(help="Resample the points at this spacing. Default: the spacing in the file."),
    ] = None,
    direction_deg: Annotated[
        float, Parameter(help="Direction of shear on a scan, from x towards y.")
    ] = 0.0,
    rotate: Annotated[
        bool,
        Parameter(
            help="Rotate the points until their mean plane is level. Default: subtract the "
            "plane, if it tilts by 15° or less."
        ),
    ] = False,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: Json = False,
) -> None:
    """Measure the roughness (JRC) of a joint from a profile or a scan.

    A profile gives Z2 and JRC. A scan also gives JRC in each direction, and Belem's parameters.
    Its points may be on a grid or scattered. The mean plane is removed first.

    Example: `slidesim roughness scan.xyz --length-unit mm --interval-mm 0.5`
    """
    from slidesim.cli.compiling import announce_compiling
    from slidesim.lab.roughness import roughness

    with announce_compiling():
        found = roughness(
            scan,
            length_unit=length_unit,
            interval_mm=interval_mm,
            direction_deg=direction_deg,
            rotate=rotate,
        )
    files = []
    if no_plots and out:
        text = "--out has no effect with --no-plots, since nothing is written."
        notice(Message("idle-key", text))
    if not no_plots:
        from slidesim.present.figures.roughness import roughness_figure
        from slidesim.present.figures.style import save_figure

        with staged(output_folder(out, scan)) as stage:
            save_figure(roughness_figure(found, scan.name), stage.path("roughness.png"))
        files = stage.files
    if as_json:
        directions = {"by_direction": found.by_direction} if found.by_direction else {}
        notes = {"warnings": found.warnings, "files": files}
        print_json({"scan": str(scan), "kind": found.kind, **found.values, **directions, **notes})
    else:
        _show(found, scan)
        print_files(files)
    warn(found.warnings)


def _show(found: Roughness, scan: Path) -> None:
    values = found.values
    print(f"{scan}: {found.kind}, {values['points']:,} points")
    rows = ([label, f"{round(values[k], 8):.5g}"] for k, label in _LABELS.items() if k in values)
    print_table(None, rows)
    if found.by_direction:
        print()
        print_table(
            ["Direction (deg)", "Z2", "JRC"],
            (
                [f"{d['direction_deg']:g}", f"{d['z2']:.4f}", f"{d['jrc']:.2f}"]
                for d in found.by_direction
            ),
        )
