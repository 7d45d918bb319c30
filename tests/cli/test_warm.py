"""After `slidesim warm`, nothing waits for the compiler."""

import subprocess
import sys

from tests.support import ROOT

AFTERWARDS = """
import sys
import slidesim
from slidesim.cli.app import main
from slidesim.core import kernel_cache

assert main(["warm"]) == 0
def asked(self, signature, context):
    raise SystemExit(f"{self._kernel} was not warmed for {signature}")
kernel_cache.KernelCache.load_overload = asked
for file in sys.argv[1:]:
    scenario = slidesim.load_scenario(file)
    analysis = "shear" if scenario.test else "sweep" if scenario.sweep else "run"
    getattr(slidesim, analysis)(scenario)
"""
EXAMPLES = "aftershocks flexible-embankment flexible-rock-mass free-sliding plane-failure run-on"
EXAMPLES += " section softening statics wedge sweep-records shear-belem shear-cheng shear-cyclic"


def test_the_examples_need_no_other_kernel():
    files = [ROOT / "scenarios" / f"{name}.toml" for name in EXAMPLES.split()]
    done = subprocess.run(
        [sys.executable, "-c", AFTERWARDS, *files], capture_output=True, text=True, timeout=1800
    )
    assert done.returncode == 0, done.stderr


def test_a_folder_that_cannot_keep_the_code_is_named(cli, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "cache"))
    status, _, error = cli("warm")
    assert status == 2
    assert "cache: the compiled code cannot be kept here" in error
