"""A law and a geometry from outside their packages work everywhere once they are registered."""

import math
from pathlib import Path
from typing import ClassVar, Literal, NamedTuple

import numpy as np
import pytest
from pydantic import Field

import slidesim
from slidesim.core.jit import compiled_methods
from slidesim.geometry import GEOMETRIES
from slidesim.geometry.base import PlanarSlope
from slidesim.geometry.sketch import Panel, Shape, Sketch
from slidesim.joints import LAWS, Joint
from slidesim.scenario.schema import scenario_schema
from tests.support import SCENARIOS


@compiled_methods
class GripLaw(NamedTuple):
    grip: float

    def strength(self, normal_stress, wear, stage):
        return self.grip * normal_stress


class Grip(Joint):
    """Friction as a coefficient."""

    wears: ClassVar[bool] = False
    description: ClassVar[str] = "The joint grips like a toy."

    law: Literal["grip"] = "grip"
    grip: float = Field(gt=0, description="The toy's coefficient.")

    def kernel(self, normal_stress):
        return GripLaw(self.grip)

    def initial_angle(self, normal_stress):
        return np.arctan(self.grip)


class Cube(PlanarSlope):
    """A cube on a plane."""

    description: ClassVar[str] = "The mass is a toy cube."

    geometry: Literal["cube"] = "cube"
    side_m: float = Field(gt=0, description="The toy's side.")

    def mean_thickness(self):
        return self.side_m

    def other_stresses(self):
        return 0.0, 0.0

    def sketch(self, facts):
        corners = [self.side_m * corner for corner in (0, 1, 1 + 1j, 1j)]
        return Sketch([Panel([Shape("mass", corners, "cube")])], "A toy, to scale.")


SCENARIO = """
slope = { geometry = "cube", side_m = 2, dip_deg = 20, unit_weight_kn_m3 = 25 }
joint = { law = "grip", grip = 0.5 }
motion = { file = "pulse.csv", polarity = "normal" }
"""
PULSE_G, PULSE_S, STEP_S = 0.4, 0.5, 0.001


def slip_m(grip):
    """Newmark's (1965) slip under a rectangular pulse, along a plane that dips 20°."""
    friction, dip = math.atan(grip), math.radians(20)
    along, ky = math.cos(friction - dip) / math.cos(friction), math.tan(friction - dip)
    return along * 9.80665 * PULSE_G * PULSE_S**2 / 2 * (PULSE_G / ky - 1)


@pytest.fixture
def toy(cli):
    Path("toy.toml").write_text(SCENARIO)
    rows = (f"{i * STEP_S:.3f},{PULSE_G * (0 < i <= PULSE_S / STEP_S)}" for i in range(3000))
    Path("pulse.csv").write_text("\n".join(["time (s),acceleration (g)", *rows]))
    slidesim.load_scenario(SCENARIOS / "runaway.toml")  # which fills any cache of keys
    LAWS.append(Grip)
    GEOMETRIES.append(Cube)
    yield "toy.toml"
    LAWS.remove(Grip)
    GEOMETRIES.remove(Cube)


def test_they_run_sweep_and_report(toy, cli):
    found = cli("run", toy, "--out", "o", "--no-plots", "--json").json
    assert found["static_factor_of_safety"] == pytest.approx(0.5 / math.tan(math.radians(20)))
    assert found["results"][0]["permanent_displacement_m"] == pytest.approx(slip_m(0.5), rel=5e-3)

    with Path(toy).open("a") as file:
        file.write('[sweep.vary]\n"joint.grip" = [0.5, 0.6]\n"slope.side_m" = [1, 3]')
    study = slidesim.sweep(slidesim.load_scenario(toy))
    expected = [slip_m(0.5)] * 2 + [slip_m(0.6)] * 2
    assert study["permanent_displacement"].values.ravel() == pytest.approx(expected, rel=5e-3)

    for name, result in (("run", "o/result.nc"), ("sweep", study)):
        page = slidesim.report(result, f"{name}.html", plots=False)[0].read_text(encoding="utf-8")
        for words in (Grip.description, Cube.description, "s coefficient.", "s side."):
            assert words in page
        assert result is study or "A toy, to scale." in page


def test_their_keys_are_known(toy):
    assert {"side_m", "grip"} <= set(str(scenario_schema()).split("'"))
    with pytest.raises(slidesim.InputError, match='belongs to geometry = "cube"'):
        slidesim.load_scenario(SCENARIOS / "runaway.toml", {"slope.side_m": 1})
