"""One case is solved without the compiler, and gives what the compiled kernels give."""

import os
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from numba.core.registry import CPUDispatcher

import slidesim
from slidesim.core import interpreted
from slidesim.core.interpreted import light_kernel, without_compiling
from slidesim.core.kernel_cache import ONLY_IF_STORED, NotStored
from tests.cases import JOINTS, SLOPE, noise
from tests.geometry.examples import ONE_PLANE_WEDGE, PLANE, THREE_BLOCKS, WEDGE, on_joints
from tests.support import ROOT


def test_a_first_run_compiles_no_solver_and_agrees_with_the_compiled_one(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for name in ("bedding-landslide", "free-sliding", "run-on"):
        file = ROOT / "scenarios" / f"{name}.toml"
        command = ["-m", "slidesim", "run", file, "--no-plots", "--out", tmp_path / name]
        subprocess.run([sys.executable, *command], env=environment, check=True, timeout=600)
        first = slidesim.open_result(tmp_path / name / "result.nc")
        compiled = slidesim.run(slidesim.load_scenario(file))
        for variable in ("permanent_displacement", "displacement", "velocity"):
            xr.testing.assert_allclose(first[variable], compiled[variable], rtol=1e-6, atol=1e-9)
    assert not list((tmp_path / "cache").glob("geometry-*"))  # the statics were never compiled


@pytest.fixture
def nothing_stored(monkeypatch):
    compiled = CPUDispatcher.__call__

    def call(*arguments):
        if ONLY_IF_STORED.get():
            raise NotStored
        return compiled(*arguments)

    monkeypatch.setattr(CPUDispatcher, "__call__", call, raising=False)
    monkeypatch.setattr(interpreted._Allowance, "seconds", 600.0)


@pytest.mark.parametrize(
    ("slope", "analysis"),
    [
        (SLOPE, {}),
        (PLANE | {"dip_deg": 24}, {"sliding": "free"}),
        (WEDGE, {}),
        (ONE_PLANE_WEDGE, {}),
        (THREE_BLOCKS, {}),
    ],
)
def test_python_and_compiled_code_agree_even_past_the_end_of_a_record(
    slope, analysis, nothing_stored
):
    """Python checks every index, which compiled code does not."""
    slips = []
    for seed, joint in enumerate(JOINTS.values()):
        burst = noise(seed, 0.9, 200)
        record = slidesim.Record(np.append(burst.acceleration_g, [0.8] * 15), burst.dt_s)
        scenario = on_joints(slope, joint, record, analysis=analysis)
        compiled = slidesim.run(scenario)["permanent_displacement"].item()
        before = interpreted._Allowance.seconds
        in_python = without_compiling(lambda scenario=scenario: slidesim.run(scenario))
        assert interpreted._Allowance.seconds < before
        assert in_python["permanent_displacement"].item() == pytest.approx(compiled, rel=1e-9)
        slips.append(compiled)
    assert any(0 < slip < np.inf for slip in slips)


def test_python_answers_only_where_it_is_asked_and_able(monkeypatch):
    def never_stored(x):
        if ONLY_IF_STORED.get():
            raise NotStored
        return "compiled"

    monkeypatch.setattr(interpreted, "kernel", lambda _: never_stored)
    monkeypatch.setattr(interpreted._Allowance, "seconds", 60.0)
    reciprocal = light_kernel(lambda x: 1 / x)
    assert without_compiling(lambda: reciprocal(4.0)) == 0.25
    assert reciprocal(4.0) == "compiled"
    assert without_compiling(lambda: [reciprocal(4.0), reciprocal(0.0)]) == ["compiled"] * 2
    monkeypatch.setattr(interpreted._Allowance, "seconds", 0.0)
    assert without_compiling(lambda: reciprocal(4.0)) == "compiled"
