"""The histories of a run on one time axis, with its baselines and the pinned result."""

from collections.abc import Iterator
from itertools import accumulate, cycle
from typing import NamedTuple

import numpy as np
import xarray as xr
from nicegui import events, ui

from slidesim.app.views.charts import Options, axis, chart, line, thinned
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.present.figures.mechanisms import SURFACE_COLOURS, length_unit, onset_scale
from slidesim.present.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY
from slidesim.present.run_summary import shown_baselines, slip_of

_SHARES = (0.29, 0.46, 0.25)  # of the height, for each row
LOWEST_ROWS = {"velocity": "Slip velocity", "friction_angle": "Friction angle"}


class Curve(NamedTuple):
    name: str
    time: FloatArray
    values: FloatArray
    colour: str
    row: int
    style: Options


class Histories:
    """A zoom stays while the answer changes, and brings the samples that thinning left out."""

    def __init__(self) -> None:
        self.chart = ui.echart({}).classes("histories")
        self.chart.props('role=img aria-label="The histories of the run"')
        self.chart.on(
            "chart:datazoom",
            self._zoomed,
            throttle=0.25,
            leading_events=False,
            js_handler="e => { const {start, end} = e.batch?.[0] ?? e; emit(start, end); }",
        )
        self._curves: list[Curve] = []
        self._axes: list[Options] = []
        self._zoom, self._end = (0.0, 100.0), 1.0

    def show(self, case: xr.Dataset, pinned: xr.Dataset | None, lowest: str) -> None:
        """Each dataset is one polarity of a run."""
        reach = max(_reach(one) for one in (case, pinned) if one is not None)
        unit, name = length_unit(reach)
        former, runaway = len(self._curves), slip_of(case)["status"] == "runaway"
        friction = lowest == "friction_angle" and lowest in case
        self._curves = [*_curves(case, pinned, unit), *(_friction if friction else _speed)(case)]
        slips = np.concatenate([one.values for one in self._curves if one.row == 1]) * unit
        # A collapse, or the residual baseline, may dwarf the answer and then leaves by the top.
        top = reach * (1 if runaway else 3)
        cut = 0 < top < np.fmax.reduce(slips)
        fastest = _round(onset_scale(case, "velocity")) if runaway and not friction else None
        self._axes = [
            axis("Accel. (g)", 0, upright=True),
            axis(f"Displ. ({name})", 1, upright=True, max=_round(top / unit) if cut else None),
            axis("Friction (°)" if friction else "Vel. (m/s)", 2, upright=True, max=fastest)
            | {"scale": friction, "splitNumber": 2},
        ]
        ends = case["record_end" if runaway else "elapsed_time"].values
        self._end = float(ends[-1])
        self._draw(keeps_zoom=former == len(self._curves))

    def zoom(self, factor: float, shift: float = 0.0) -> None:
        """Narrow the window about its middle, and move it by a share of its width."""
        start, end = self._zoom
        width = min((end - start) / factor, 100.0)
        start = min(max((start + end - width) / 2 + shift * width, 0.0), 100 - width)
        self._zoom = start, start + width
        self._draw(keeps_zoom=False)

    def _zoomed(self, event: events.GenericEventArguments) -> None:
        self._zoom = float(event.args[0]), float(event.args[1])
        self._draw(keeps_zoom=True)

    def _draw(self, keeps_zoom: bool) -> None:
        start, end = self._zoom
        window = (start * self._end / 100, end * self._end / 100) if end - start < 100 else None
        zoom: Options = {"xAxisIndex": [0, 1, 2], "filterMode": "none"}
        zoom |= {} if keeps_zoom else {"start": start, "end": end}
        times = [axis("", row, min=0, max=self._end) for row in range(3)]
        for upper in times[:2]:
            upper["axisLabel"] = {"show": False}
        times[2]["name"] = "Time (s)"
        tops = (9 + 83 * share for share in accumulate(_SHARES, initial=0.0))
        self.chart.props["options"] = chart(
            grid=[
                {"left": 62, "right": 14, "top": f"{top}%", "height": f"{83 * share - 4}%"}
                | {"outerBoundsMode": "none"}
                for top, share in zip(tops, _SHARES, strict=False)
            ],
            xAxis=times,
            yAxis=self._axes,
            axisPointer={"link": [{"xAxisIndex": "all"}], "label": {"precision": 2}},
            dataZoom=[{"type": "inside", **zoom}],
            series=[self._line(curve, window) for curve in self._curves],
        )

    def _line(self, curve: Curve, window: tuple[float, float] | None) -> Options:
        name, time, values, colour, row, style = curve
        beside = [c.values for c in self._curves if c.row == row and np.array_equal(c.time, time)]
        return line(name, thinned(time, values, window, beside), colour, row, **style)


def _curves(case: xr.Dataset, pinned: xr.Dataset | None, unit: float) -> Iterator[Curve]:
    time = case["elapsed_time"].values
    for label, name, colour, row, width in (
        ("ground", "ground_acceleration", INK, 0, 0.7),
        ("mass, if stuck", "mass_acceleration", SKY, 0, 1),
        ("yield level", "yield_acceleration", RED, 0, 1.4),
        ("this analysis", "displacement", BLUE, 1, 2.4),
        ("along the strike", "strike_slip", PURPLE, 1, 1.4),
    ):
        if name in case:
            values = case.variables[name].values / (unit if row else GRAVITY)
            yield Curve(label, time, values, colour, row, {"width": width})
    for name, colour in zip(shown_baselines(case), (GREEN, GREY), strict=False):
        slips = case["baseline_displacement"].sel(baseline=name).values / unit
        yield Curve(f"{name} strength", time, slips, colour, 1, {"width": 1.4, "type": "dashed"})
    if pinned is not None:
        slips = pinned["displacement"].values / unit
        yield Curve("pinned", pinned["elapsed_time"].values, slips, ORANGE, 1, {"width": 2})


def _speed(case: xr.Dataset) -> Iterator[Curve]:
    yield Curve("slip velocity", case["elapsed_time"].values, case["velocity"].values, BLUE, 2, {})


def _friction(case: xr.Dataset) -> Iterator[Curve]:
    """Left out while a stuck mass leans upslope, which would show that way's angle as spikes."""
    time, several = case["elapsed_time"].values, "surface" in case.dims
    angles, stresses = (
        case[name].values.reshape(len(time), -1).T for name in ("friction_angle", "shear_stress")
    )
    names = (
        [str(one).partition(" (")[0] for one in case["surface"].values]
        if several
        else ["friction angle"]
    )
    colours = cycle(SURFACE_COLOURS if several else [BLUE])
    for name, angle, stress, colour in zip(names, angles, stresses, colours, strict=False):
        shown = (case["velocity"].values != 0) | (stress >= 0)
        yield Curve(name, time[shown], angle[shown], colour, 2, {"width": 1.4})


def _reach(case: xr.Dataset) -> float:
    if slip_of(case)["status"] == "runaway":
        return onset_scale(case, "displacement")
    return float(np.fmax.reduce(np.abs(case["displacement"].values), initial=0.0))


def _round(number: float) -> float:
    step = 10.0 ** np.floor(np.log10(number)) / 2
    return float(np.ceil(number / step) * step)
