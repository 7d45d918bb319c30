"""The same numbers on threads, on a real cluster on loopback, and after a kill."""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import distributed
import pytest

import slidesim
from slidesim import InputError
from slidesim.analyses.sweep.cases import run_sweep
from slidesim.execution.executors import Execution
from tests.support import RECORDS, SCENARIOS

SCENARIO = SCENARIOS / "sweep-fragility.toml"
SIZE = "sweep.samples=400"


@pytest.fixture(scope="module")
def on_threads():
    return slidesim.sweep(slidesim.load_scenario(SCENARIO, [SIZE]))


def test_a_local_cluster(on_threads):
    assert slidesim.sweep(slidesim.load_scenario(SCENARIO, [SIZE]), workers=2).identical(on_threads)


@pytest.mark.parametrize("options", [[], ["--workers=1"]])
def test_the_program_imports_dask_only_for_a_cluster(options, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "slidesim", "sweep", SCENARIO, *options]
    command += ["--set", "sweep.samples=2", "--no-plots", "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "dask.base" in done.stderr) == (0, bool(options))


def test_a_worker_is_killed_and_no_disk_is_shared(on_threads, tmp_path):
    for folder in (RECORDS, SCENARIOS):
        shutil.copytree(folder, tmp_path / folder.name)
    scenario = slidesim.load_scenario(tmp_path / "scenarios" / SCENARIO.name, [SIZE])
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        with distributed.Client(cluster) as client:
            victims = list(client.run(os.getpid).values())[:1]

        def sabotage(done, total):
            shutil.rmtree(tmp_path / "records", ignore_errors=True)
            if victims and total / 4 < done < total / 2:
                os.kill(victims.pop(), 9)

        study = run_sweep(
            scenario, Execution(scheduler=cluster.scheduler_address, progress=sabotage)
        )
    assert not victims
    assert study.equals(on_threads)


def test_a_killed_sweep_resumes(cli, on_threads):
    for folder in (RECORDS, SCENARIOS):
        shutil.copytree(folder, folder.name)
    arguments = ["sweep", f"scenarios/{SCENARIO.name}", "--set", SIZE, "--no-plots", "--out", "o"]
    with subprocess.Popen([sys.executable, "-m", "slidesim", *arguments]) as process:
        while process.poll() is None and len(list(Path("o").glob(".*/*.npz"))) < 4:
            time.sleep(0.01)
        process.kill()
    assert not Path("o/sweep.nc").exists()
    chunks = sorted(Path("o").glob(".*/*.npz"))
    chunks[0].write_bytes(chunks[0].read_bytes()[:100])  # as a power cut can leave one

    assert "the scenario changed" in cli(*arguments, "--resume", "--set", "sweep.seed=2").err
    record = Path("records/kobe-1995-tak-090.csv")
    saved = record.read_bytes()
    record.write_bytes(saved + b"\n")
    refused = cli(*arguments, "--resume")
    assert (refused.status, record.name in refused.err) == (2, True)
    record.write_bytes(saved)

    resumed = cli(*arguments, "--resume")
    assert resumed.status == 0
    assert "Resuming with 0 " not in resumed.err
    stored = slidesim.open_result("o/sweep.nc")
    assert stored.equals(on_threads)
    assert stored.attrs["warnings"] == on_threads.attrs["warnings"]
    assert sorted(file.name for file in Path("o").iterdir()) == ["sweep.csv", "sweep.nc"]


def test_resuming_does_only_what_is_missing(tmp_path, monkeypatch):
    scenario = slidesim.load_scenario(SCENARIO, ["sweep.samples=4"])
    first = run_sweep(scenario, Execution(checkpoint=tmp_path / "c"))
    monkeypatch.setattr("slidesim.analyses.sweep.cases.solve", pytest.fail)
    assert run_sweep(scenario, Execution(checkpoint=tmp_path / "c", resume=True)).identical(first)


def test_an_unreachable_scheduler():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a dask scheduler"):
            slidesim.sweep(slidesim.load_scenario(SCENARIO), scheduler=address)


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .*\[cluster\]"):
        slidesim.sweep(slidesim.load_scenario(SCENARIO), workers=2)
