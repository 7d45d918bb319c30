"""The classic analysis, with no scenario."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from slidesim.block.geometry import NewmarkSlope
from slidesim.core.errors import InputError
from slidesim.core.tables import Deferred
from slidesim.core.units import FloatArray
from slidesim.motion import Record
from slidesim.study.loading import scenario_from
from slidesim.study.shaking import Shaking
from slidesim.study.solve import permanent_displacement, solve


def newmark(
    record: Record,
    ky_g: ArrayLike,
    *,
    pga_g: float | None = None,
    polarity: Literal["normal", "inverse"] = "normal",
) -> FloatArray:
    """Newmark's downslope displacement in m, shaped like `ky_g`. `pga_g` scales the record."""
    if not isinstance(record, Record):
        raise InputError("record must be a Record: use read_record(path), or Record(values, dt_s)")
    if polarity not in ("normal", "inverse"):
        raise InputError(f'polarity is {polarity!r}, but must be "normal" or "inverse"')
    levels = np.asarray(ky_g, dtype=np.float64)
    if not levels.size:
        return levels.copy()
    tables = {
        "slope": NewmarkSlope(ky_g=Deferred()),
        "motion": {"record": record, "scale_to_pga_g": pga_g},
    }
    scenario = scenario_from(tables, None).with_values({"slope.ky_g": levels.ravel()})
    solution = solve(scenario, [Shaking(record.label, (record,))], polarity)
    return permanent_displacement(solution.state).reshape(levels.shape)
