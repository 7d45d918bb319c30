"""The geometry's own sketch, drawn by the browser so that it follows a slider and can move."""

import numpy as np
import xarray as xr
from nicegui import ui

from slidesim.app.views.charts import Options, thinned
from slidesim.geometry.sketch import Panel, Sketch
from slidesim.present.figures.mechanisms import SURFACE_COLOURS, onset_scale
from slidesim.present.run_summary import slip_of


class SketchView(ui.element, component="sketch.js"):
    """Its player also moves a cursor over the histories in `chart`."""

    def follow(self, chart: ui.echart) -> None:
        self.props["chart"] = chart.id

    def show(self, sketch: Sketch, case: xr.Dataset | None) -> None:
        """`case` is one polarity of the run, or None for statics alone."""
        ratios, motion = [1.0], None
        if case is not None and slip_of(case)["status"] != "statically_unstable":
            time, slip = case["elapsed_time"].values, case["displacement"].values
            known = np.isfinite(slip)
            reach, end = float(np.abs(slip[known]).max()), float(time[-1])
            if slip_of(case)["status"] == "runaway":
                reach, end = onset_scale(case, "displacement"), float(case["record_end"][-1])
            if "section_area" in case and reach:
                furthest = np.nanargmax(np.abs(slip))
                ratios = np.nan_to_num(case["surface_slip"].values[furthest] / slip[furthest])
            slips = thinned(time[known], slip[known]).astype(np.float32)
            motion = {"slips": slips, "reach": reach, "end": end}
        panels = [_panel(one, list(ratios)) for one in sketch.panels]
        self.props["drawing"] = {"panels": panels, "caption": sketch.caption, "motion": motion}


def _panel(panel: Panel, ratios: list[float]) -> Options:
    """Each block moves down its own surface, and a wedge along its arrow."""
    arrows = [s.points[1] - s.points[0] for s in panel.shapes if s.role == "arrow"]
    ways = arrows or [s.points[0] - s.points[-1] for s in panel.shapes if s.role == "surface"]
    moves = iter([ratio * way / (abs(way) or 1) for way, ratio in zip(ways, ratios, strict=False)])
    shapes, move = [], 0j
    for shape in panel.shapes:
        move = next(moves, move) if shape.role == "mass" else move
        moved = move if shape.role in ("mass", "mass_top") else 0j
        colour = SURFACE_COLOURS[shape.number % len(SURFACE_COLOURS)]
        shapes.append(
            {
                "role": shape.role,
                "label": shape.label,
                "points": np.array([_xy(point) for point in shape.points], dtype=np.float32),
                "move": _xy(moved),
                "colour": colour if shape.role == "surface" else None,
            }
        )
    shapes.sort(
        key=lambda shape: (shape["role"] not in ("bed", "bed_top"), shape["role"] == "text")
    )
    return {"shapes": shapes, "metres": panel.in_metres, "title": panel.title}


def _xy(point: complex) -> tuple[float, float]:
    """On a screen, y runs down."""
    return float(point.real), -float(point.imag)
