"""One case is solved without the compiler, and gives what the compiled kernels give."""

import os
import subprocess
import sys

import xarray as xr

import slidesim
from slidesim.core import interpreted
from slidesim.core.interpreted import light_kernel, without_compiling
from slidesim.core.kernel_cache import ONLY_IF_STORED, NotStored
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
