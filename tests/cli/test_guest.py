"""Commands leave the terminal and the output folder in good order."""

import io
import json
import os
import sys
import unicodedata
from pathlib import Path

import netCDF4
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slidesim
from slidesim.cli.console import print_table
from slidesim.cli.terminal import guarded_streams, harmless
from tests.cases import KOBE
from tests.support import SCENARIOS, assert_follows_cf

RUNAWAY = SCENARIOS / "runaway.toml"
CONTROLS = "\x1b\x07\r\x08\x7f\x9b\u202e\u2066"
TEXT = f"边坡{CONTROLS}[2Jé"
posix = pytest.mark.skipif(sys.platform != "linux", reason="such a name cannot be a file's")


@given(st.text())
def test_only_controls_are_changed(text):
    assert {c for c in harmless(text) if unicodedata.category(c) == "Cc"} <= {"\n", "\t"}
    assert harmless(text) == text or not text.isprintable()


@posix
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["run", RUNAWAY, "--no-plots", f"--set=title={TEXT}", "--out", TEXT], 0),
        (["run", RUNAWAY, f"--set=joint.{TEXT}=1"], 2),
        (["run", RUNAWAY, f"--{TEXT}"], 2),
        (["newmark", f"{TEXT}.csv", "--ky", 0.1], 0),
        (["newmark", KOBE, "--ky", TEXT], 2),
        (["record", f"{TEXT}.csv"], 0),
        (["init", TEXT], 0),
        ([TEXT], 2),
    ],
)
def test_control_characters_are_spelt_out(cli, arguments, status):
    Path(f"{TEXT}.csv").write_bytes(KOBE.read_bytes())
    done = cli(*arguments)
    assert done.status == status
    assert not set(CONTROLS) & set(done.out + done.err)
    assert r"边坡\x1b" in done.out + done.err


def test_json_holds_the_text_itself(cli):
    done = cli("newmark", KOBE, "--ky", 0.1, f"--set=title={TEXT}", "--json")
    assert done.json["title"] == TEXT
    assert not set(CONTROLS) & set(done.out)


def test_a_table_on_a_terminal_keeps_its_own_bold_type(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stdout", screen := io.StringIO())
    with guarded_streams():
        print_table(["Zone\x1b[2J"], [["a\x1b[2J"]])
    assert "\x1b[1m" in screen.getvalue()
    assert "\x1b[2J" not in screen.getvalue()


def test_a_folder_that_the_netcdf_library_cannot_name(cli, monkeypatch):
    opened = netCDF4.Dataset

    class AsOnWindows(type):
        def __call__(cls, path, *arguments, **options):
            if not str(path).isascii():
                raise FileNotFoundError(2, "No such file or directory")
            return opened(path, *arguments, **options)

        def __instancecheck__(cls, instance):
            return isinstance(instance, opened)

    cli("run", RUNAWAY, "--no-plots", "--out", "plain")
    with monkeypatch.context() as patch:
        patch.setattr(netCDF4, "Dataset", AsOnWindows("Dataset", (), {}))
        assert cli("run", RUNAWAY, "--no-plots", "--out", "Ñuñoa 边坡").status == 0
        found = slidesim.open_result("Ñuñoa 边坡/result.nc")
    assert found.equals(slidesim.open_result("plain/result.nc"))
    assert_follows_cf(Path("Ñuñoa 边坡/result.nc").replace("moved.nc"))


@posix
def test_a_folder_whose_name_is_not_utf_8(cli):
    folder = os.fsdecode(b"caf\xe9")
    document = cli("run", RUNAWAY, "--no-plots", "--out", folder, "--json").json
    assert "result.nc" in json.dumps(document, ensure_ascii=False).encode().decode()
    assert slidesim.open_result(f"{folder}/result.nc").attrs["slidesim_kind"] == "run"


def test_a_folder_that_is_used_again(cli):
    assert "older files" not in cli("run", RUNAWAY, "--out", "o").err
    assert "older files" not in cli("report", "o/result.nc", "--no-plots").err
    done = cli("run", "o/report-scenario.toml", "--out", "o", "--no-plots", "--json")
    warning = done.json["warnings"][-1]
    assert ": history.png, report.html, stress-slip.png. " in warning
    assert done.err.count(warning) == 1
    assert warning not in slidesim.open_result("o/result.nc").attrs["warnings"]


@pytest.mark.parametrize("more", [[], ["--set=slope.dip_deg=21"]])
def test_a_run_beside_a_sweep_is_old_only_if_the_slope_has_changed(cli, more):
    cli("run", RUNAWAY, "--no-plots", "--out", "o")
    done = cli(
        "sweep", RUNAWAY, "--set=sweep.vary.joint.jrc=[6, 8]", "--no-plots", "--out=o", *more
    )
    assert (done.status, "result.nc" in done.err) == (0, bool(more))
