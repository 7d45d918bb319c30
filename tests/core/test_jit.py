"""The kernel cache, on a copy of the package."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import slidesim
from tests.support import ROOT

LAWS = 8
PROBE = """
from typing import NamedTuple
from slidesim.core.jit import compiled_methods, kernel
from slidesim.joints.state import stage_of

@kernel
def strength_of(law):
    return law.strength(1.0, 0, stage_of(0.0, -1.0))
""" + "".join(
    f"""
@compiled_methods
class Law{n}(NamedTuple):
    level: float

    def strength(self, normal_stress, wear, stage):
        return self.level * {n} + stage
"""
    for n in range(LAWS)
)
CALL = """
import sys
from numba.core import event
from slidesim.solvers import probe
with event.install_recorder("numba:compile") as recorder:
    found = [probe.strength_of(getattr(probe, f"Law{n}")(10.0)) for n in sys.argv[1:]]
print((found, bool(recorder.buffer)))
"""


class Copy:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        self.package = shutil.copytree(ROOT / "slidesim", folder / "slidesim")
        (self.package / "solvers" / "probe.py").write_text(PROBE)

    def start(self, *laws):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(self.cache)}
        command = [sys.executable, "-c", CALL, *map(str, laws)]
        return subprocess.Popen(command, cwd=self.folder, env=environment, stdout=subprocess.PIPE)

    def call(self, *laws):
        """The strengths, and whether anything was compiled."""
        return finished(self.start(*laws))


def finished(process):
    return eval(process.communicate(timeout=600)[0])


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_an_edit_to_a_callee_is_compiled_afresh(copy):
    assert copy.call(1) == ([13], True)
    assert copy.call(1) == ([13], False)
    state = copy.package / "joints" / "state.py"
    state.write_bytes(state.read_bytes().replace(b"= range(5)", b"= range(1, 6)"))
    assert copy.call(1) == ([14], True)


def test_a_damaged_cache_heals(copy):
    laws, right = range(5), [10 * n + 3 for n in range(5)]
    assert copy.call(*laws) == (right, True)
    empty, short, flipped, first, second = files = sorted(copy.cache.rglob("*.kernel"))
    stored = {file: file.read_bytes() for file in files}
    empty.write_bytes(b"")
    short.write_bytes(stored[short][:-100])
    flipped.write_bytes(stored[flipped][:900] + bytes(50) + stored[flipped][950:][::-1])
    first.write_bytes(stored[second])
    second.write_bytes(stored[first])
    assert copy.call(*laws) == (right, True)
    assert copy.call(*laws) == (right, False)


def test_eight_processes_compile_different_laws_at_once(copy):
    processes = [copy.start(n) for n in range(LAWS)]
    assert [finished(process) for process in processes] == [
        ([10 * n + 3], True) for n in range(LAWS)
    ]
    assert copy.call(*range(LAWS)) == ([10 * n + 3 for n in range(LAWS)], False)


def test_a_cache_that_cannot_be_written_is_done_without(copy):
    copy.cache.write_text("a file in the way")
    assert copy.call(2) == ([23], True)


def test_no_compiled_method_hides_a_field():
    """Numba finds a method by its name on every named tuple, before any field of that name."""
    texts = [file.read_text("utf-8") for file in Path(slidesim.__file__).parent.rglob("*.py")]
    trees = [ast.parse(text) for text in texts if "slidesim.core.jit" in text]
    classes = [node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    compiled = [
        one for one in classes if "compiled_methods" in map(ast.unparse, one.decorator_list)
    ]
    tuples = [one for one in classes if "NamedTuple" in map(ast.unparse, one.bases)]
    methods = {x.name for one in compiled for x in one.body if isinstance(x, ast.FunctionDef)}
    fields = {x.target.id for one in tuples for x in one.body if isinstance(x, ast.AnnAssign)}
    assert "strength" in methods
    assert methods & fields == set()
