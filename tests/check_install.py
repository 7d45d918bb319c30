"""Install slidesim as a user does, outside the checkout, and run every example.

It downloads every dependency, so it stands apart from the suite: `make test-install`.
"""

import json
import os
import stat
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMMAND_OF_TABLE = {"selection": "select", "sweep": "sweep", "map": "map", "test": "shear"}


def command_for(scenario):
    tables = tomllib.loads(scenario.read_text(encoding="utf-8"))
    return next((command for table, command in COMMAND_OF_TABLE.items() if table in tables), "run")


def call(*arguments, folder):
    # A cache of its own, so that the kernels are compiled as on a new machine.
    environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache"), "PYTHONPATH": ""}
    done = subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, arguments))} failed:\n{done.stdout}\n{done.stderr}")
    return done


def set_writable(package, writable):
    for path in (package, *package.rglob("*")):
        mode = path.stat().st_mode
        path.chmod(mode | stat.S_IWUSR if writable else mode & ~0o222)


def snapshot(package):
    return {path: path.stat().st_mtime_ns for path in package.rglob("*")}


def run_examples(scripts, folder, pattern):
    folder.mkdir()
    program, locate = scripts / "slidesim", "import slidesim; print(slidesim.__path__[0])"
    package = Path(call(scripts / "python", "-c", locate, folder=folder).stdout.strip())
    assert ROOT not in package.parents
    set_writable(package, False)
    before = snapshot(package)  # root can write to a read-only folder, so also look
    try:
        call(program, "init", folder=folder)
        scenarios = sorted(folder.glob("scenarios/*.toml"))
        assert [one.name for one in scenarios] == sorted(
            one.name for one in ROOT.glob("scenarios/*.toml")
        )
        for scenario in (one for one in scenarios if one.match(pattern)):
            assert scenario.stat().st_mode & stat.S_IWUSR
            command = command_for(scenario)
            files = json.loads(call(program, command, scenario, "--json", folder=folder).stdout)
            call(program, "report", files["files"][0], "--no-plots", folder=folder)
            print(f"  {command} {scenario.name}", flush=True)
        again = call(program, "run", "scenarios/bedding-landslide.toml", folder=folder)
        assert "Compiling" not in again.stderr
        assert snapshot(package) == before
    finally:
        set_writable(package, True)


def main(scratch):
    # `build` makes the wheel from the sdist, and so tries both.
    call(sys.executable, "-m", "build", "--outdir", scratch, ROOT, folder=scratch)
    (wheel,) = scratch.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {"slidesim/py.typed", "slidesim/__init__.pyi"} <= set(archive.namelist())
    venv.create(scratch / "venv", with_pip=True)
    scripts = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin")
    sources = (("wheel", wheel, "*"), ("git", f"git+{ROOT.as_uri()}", "bedding-landslide.toml"))
    for name, source, pattern in sources:
        print(f"From {name}:", flush=True)
        call(scripts / "python", "-m", "pip", "uninstall", "--yes", "slidesim", folder=scratch)
        call(scripts / "python", "-m", "pip", "install", source, folder=scratch)
        run_examples(scripts, scratch / name, pattern)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name).resolve())
