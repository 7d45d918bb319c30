"""A sweep that is kept on disk, with blocks and chunks of a few cases."""

import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import psutil
import pytest
import xarray as xr

import slidesim
from slidesim import InputError
from slidesim.analyses.sweep import cases, gathering, plan
from slidesim.results import blocks, pooling, stored
from tests.cases import JOINT, KOBE, PACOIMA, SLOPE, scenario
from tests.support import SCENARIOS

BLOCK = 40
JRC = {"distribution": "uniform", "min": 4, "max": 12}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(plan, "_SMALLEST_CHUNK", 25)


def make_small(monkeypatch, block=BLOCK):
    monkeypatch.setattr(blocks, "_CASES", block)
    monkeypatch.setattr(pooling, "_BINS", 1 << 15)
    monkeypatch.setattr(gathering, "_SHORTEST_READ", 1)
    monkeypatch.setattr(stored, "_MOST_LOADED", 0)


def mixed():
    """Choices stand between the numbers, so the cases are stored in another order."""
    vary = {
        "slope.dip_deg": [12, 22, 45],
        "joint.cycle_count": ["travel", "episode"],
        "motion.scale_to_pga_g": [0.2, 0.5, 0.9],
        "motion.file": [str(KOBE), str(PACOIMA)],
        "joint.jrc": JRC,
        "slope.dip_direction_deg": {"distribution": "uniform", "min": 0, "max": 90},
    }
    return scenario(SLOPE, JOINT, {}, sweep={"vary": vary, "samples": 7, "baselines": True})


def test_it_equals_one_in_memory_wherever_it_is_read(tmp_path, monkeypatch):
    whole = slidesim.sweep(mixed())
    make_small(monkeypatch)
    study = slidesim.sweep(mixed(), scratch=tmp_path)
    assert not any(study[n].variable._in_memory for n in ("status", "static_factor_of_safety"))
    assert set(whole["status"].values.flat) >= {0, 1, 3}
    assert "Varying slope.dip_direction_deg has no effect" in whole.attrs["warnings"]
    random = np.random.default_rng(0)
    parts = [
        0,
        -1,
        slice(None),
        slice(1, None),
        slice(None, None, 2),
        slice(None, None, -1),
        [1, 0],
    ]
    for _ in range(20):
        index = {dim: parts[random.integers(len(parts))] for dim in whole.dims}
        assert study.isel(index).identical(whole.isel(index))
    assert study.copy(deep=True).load().identical(whole)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("on_disk", [False, True])
def test_what_only_some_variants_have_is_missing_in_the_others(on_disk, tmp_path, monkeypatch):
    make_small(monkeypatch, 2)
    results = gathering.Gathered({"a": 2, "b": 3}, ["b", "a"], tmp_path if on_disk else None)
    results.put("kmax", 4, np.array([5.0, 6.0]))
    results.put("status", 2, np.array([1, 2], np.int8))
    np.testing.assert_array_equal(results.take("kmax"), [[np.nan, np.nan, 5], [np.nan, np.nan, 6]])
    assert results.take("status").values.tolist() == [[-1, 1, -1], [-1, 2, -1]]


def layout(path):
    with netCDF4.Dataset(path) as file:
        return {
            name: (
                one.dimensions,
                one.dtype,
                {key: str(one.getncattr(key)) for key in one.ncattrs()},
            )
            for name, one in file.variables.items()
        }


def test_the_command_resumes_and_writes_the_same_files_from_parts(cli, monkeypatch):
    vary = ["sweep.samples=2", "sweep.vary.motion.scale_to_pga_g=[0.1, 0.3, 0.6, 1.0]"]
    command = ["sweep", SCENARIOS / "sweep-fragility.toml", "--baselines", "--json", "--no-plots"]
    command += ["--hazard", SCENARIOS / "hazard-curve.csv", *(f"--set={one}" for one in vary)]
    whole = json.loads(cli(*command, "--out", "whole").out)

    make_small(monkeypatch)
    read, solve, solved = gathering._Unread._read, cases._solve_chunk, []

    def in_parts(self, key):
        values = read(self, key)
        assert values.size <= BLOCK
        return values

    def interrupted(*arguments):
        if len(solved) == 5:
            raise KeyboardInterrupt
        solved.append(arguments)
        return solve(*arguments)

    monkeypatch.setattr(gathering._Unread, "_read", in_parts)
    monkeypatch.setattr(cases, "thread_count", lambda: 1)
    with monkeypatch.context() as patch:
        patch.setattr(cases, "_solve_chunk", interrupted)
        assert "Interrupted" in cli(*command, "--out", "parts").err
    resumed = cli(*command[:4], *command[5:], "--out", "parts", "--resume")
    assert "Resuming with 40 of 96 cases" in resumed.err
    assert json.loads(resumed.out) | {"files": None} == whole | {"files": None}
    assert Path("parts/sweep.csv").read_bytes() == Path("whole/sweep.csv").read_bytes()
    assert layout("parts/sweep.nc") == layout("whole/sweep.nc")
    xr.testing.assert_equal(*(slidesim.open_result(f"{n}/sweep.nc") for n in ("parts", "whole")))


def test_the_report_reads_its_file_in_parts(tmp_path, monkeypatch):
    whole = slidesim.sweep(mixed())
    whole["baseline_status"].values[1, 1, 2] = -1  # as for a law with no residual strength
    make_small(monkeypatch, 250)
    file = slidesim.save(whole, tmp_path, plots=False)[0]
    assert slidesim.open_result(file)["baseline_status"].isnull().sum() == 504 / 6
    read = xr.backends.netCDF4_.NetCDF4ArrayWrapper._getitem

    def in_parts(self, key):
        values = read(self, key)
        assert values.size <= 250 or values.dtype.kind == "S"
        return values

    with monkeypatch.context() as patch:
        patch.setattr(xr.backends.netCDF4_.NetCDF4ArrayWrapper, "_getitem", in_parts)
        page = slidesim.report(file, tmp_path, plots=False)[0]
    assert "Of 504 cases" in page.read_text(encoding="utf-8")


def test_a_full_disk_is_refused_before_the_work(tmp_path, monkeypatch):
    free = shutil.disk_usage(tmp_path)._replace(free=10_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: free)
    with pytest.raises(InputError, match=r"504 cases or more, it needs .* of free space") as caught:
        slidesim.sweep(mixed(), scratch=tmp_path / "new")
    assert caught.value.code == "too-large"


def test_intensities_that_do_not_fit_in_memory_are_refused_before_the_work(tmp_path, monkeypatch):
    def study(key):
        vary = {
            "motion.file": [str(KOBE), str(PACOIMA)],
            key: {"distribution": "uniform", "min": 0.1, "max": 0.2},
        }
        return scenario(SLOPE, JOINT, {}, sweep={"vary": vary, "samples": 10})

    memory = psutil.virtual_memory()._replace(total=1000)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    assert slidesim.sweep(study("motion.scale_to_pga_g"), scratch=tmp_path)["status"].size == 40
    monkeypatch.delattr(cases, "_solve_chunk")
    with pytest.raises(InputError, match=r"20 different intensities, it needs .* of memory"):
        slidesim.sweep(study("motion.scale"), scratch=tmp_path)
