"""The kernel cache, on a copy of the package."""

import os
import shutil
import subprocess
import sys

from tests.support import ROOT

PROBE = """
from slidesim.core.jit import kernel
from slidesim.joints.barton_bandis import stage_factor

@kernel
def backward_share():
    return stage_factor(3)
"""
CALL = """
from slidesim.block.probe import backward_share
from slidesim.cli.results import announce_compiling
with announce_compiling():
    print(backward_share())
"""


def test_an_edit_to_a_callee_is_compiled_afresh(tmp_path):
    package = shutil.copytree(ROOT / "slidesim", tmp_path / "slidesim")
    (package / "block" / "probe.py").write_text(PROBE)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def call():
        command = [sys.executable, "-c", CALL]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout.strip(), "Compiling" in done.stderr

    assert call() == ("0.87", True)
    assert call() == ("0.87", False)
    law = package / "joints" / "barton_bandis.py"
    law.write_bytes(law.read_bytes().replace(b"= 0.87", b"= 0.750"))
    assert call() == ("0.75", True)
