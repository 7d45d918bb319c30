"""The positive directions of shaking and slip, in section and in plan."""

from docs.generate.drawings.geometries import SLAB
from docs.generate.drawings.sheet import points_of, sheets_of, way
from slidesim.geometry.sketch import Panel, Shape, Sketch
from slidesim.present.figures.style import GREEN, INK

_FORCE, _SLIP = {"color": INK, "lw": 2.2}, {"color": GREEN, "lw": 2.2}
_DIP_DIRECTION_DEG = 125


def signs():
    slab = SLAB.model_copy(update={"water_ratio": 0.0}).sketch({})
    down = way(90 - _DIP_DIRECTION_DEG)
    outline = [down * corner for corner in (0.6 + 0.45j, 0.6 - 0.45j, -0.6 - 0.45j, -0.6 + 0.45j)]
    sketch = Sketch([*slab.panels, Panel([Shape("mass", outline)], in_metres=False)], "")
    windows = [(-6 - 12j, 62 + 44j), (-1.6 - 2j, 2.2 + 2.1j)]
    side, plan = sheets_of(sketch, 4.8, windows, (0.57, 0.43))

    [corners] = points_of(slab, "mass")
    middle, along = sum(corners) / 4 + 6 * way(SLAB.dip_deg), way(SLAB.dip_deg)
    side.label(-4 + 42j, words="In section")
    side.arrow(middle, middle - 20, **_FORCE)
    side.label(middle - 21 + 4j, "+kh", "inertia, out\nof the slope", "right")
    side.arrow(middle, middle - 13j, **_FORCE)
    side.label(middle - 14.5j, "+kv", "inertia, down", "center")
    side.arrow(middle + 8j + 12 * along, middle + 8j, **_SLIP)
    side.label(middle + 16j + 4, "+slip", "down the dip", "center")
    side.arrow(43 + 4j, 52 + 4j)
    side.arrow(43 + 4j, 43 + 13j)
    side.label(44.5 + 9.5j, words="ground\nacceleration")
    words = (
        "The inertia is opposite to the ground's acceleration.\n"
        "A single record a has no direction, so both signs are run:\n"
        "kh = +a/g is the normal polarity, and kh = −a/g the inverse."
    )
    side.label(-4 - 4j, words=words)

    plan.label(-1.5 + 2j, words="In plan")
    plan.angle(0, 90, 90 - _DIP_DIRECTION_DEG, 1.0)
    plan.label(1.35j, words="north", align="center")
    plan.label(0.5 + 1.15j, "dip_direction_deg")
    plan.arrow(0, 1.4 * down, **_SLIP)
    plan.label(1.4 * down - 0.15j, "+slip, +kh", "down the dip", "center")
    plan.arrow(0, -1.2j * down, **_SLIP)
    strike = "along the strike, to the right\nwhen you look down the dip"
    plan.label(-1.5 - 1.2j, "+strike slip", strike)
    return side.figure


FIGURES = {"signs": signs}
