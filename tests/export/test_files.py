"""Files move into place together. What Windows refuses is imitated."""

import errno
import os
import stat
import sys
from pathlib import Path

import pytest

from slidesim import InputError
from slidesim.export.files import staged
from slidesim.export.notices import collecting_notices, notices

NAMES = ("map.nc", "fresh.csv", "status.tif", "map.png")


def write(folder, names, text="new", **options):
    with collecting_notices():
        with staged(folder, **options) as stage:
            for name in names:
                stage.path(name).write_text(text)
        return " ".join(notices())


def fill(folder, *names):
    for name in names:
        (folder / name).write_text(f"old {name}")


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def refuse(monkeypatch, is_refused, failure):
    replace = os.replace

    def guarded(source, target):
        if is_refused(Path(source), Path(target)):
            raise failure
        replace(source, target)

    monkeypatch.setattr(os, "replace", guarded)


@pytest.fixture(params=["links", "no links"])
def folder(request, tmp_path, monkeypatch):
    def unsupported(*arguments, **options):
        raise OSError(errno.EPERM, "no hard links on this disk")

    if request.param == "no links":
        monkeypatch.setattr(os, "link", unsupported)
    fill(tmp_path, "map.nc", "status.tif", "status.tif.ovr", "map.png")
    return tmp_path


@pytest.mark.parametrize("held", ["map.nc", "status.tif", "status.tif.ovr", "map.png"])
def test_a_file_that_is_held_open_changes_nothing(folder, monkeypatch, held):
    before = contents(folder)
    refuse(monkeypatch, lambda *both: folder / held in both, PermissionError(13, "In use"))
    with pytest.raises(InputError, match=f"{held}: cannot be replaced.*Close any program"):
        write(folder, NAMES)
    assert contents(folder) == before


def test_an_interrupt_between_two_moves_changes_nothing(folder, monkeypatch):
    before = contents(folder)
    refuse(monkeypatch, lambda source, _: source.match(".writing-*/map.png"), KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write(folder, NAMES)
    assert contents(folder) == before


def test_a_file_that_cannot_be_put_back_is_kept(folder, monkeypatch):
    def is_refused(source, target):
        return source.match(".writing-*/map.png") or source.match(".earlier-*/map.nc")

    refuse(monkeypatch, is_refused, PermissionError(13, "In use"))
    with pytest.raises(InputError, match="earlier files are in"):
        write(folder, NAMES)
    assert [file.read_text() for file in folder.glob(".earlier-*/map.nc")] == ["old map.nc"]


def test_a_raster_loses_its_own_sidecars_and_no_other_file(folder):
    stale = (".tif.aux.xml", ".tif.OVR.aux.xml", ".tif.msk", ".tif.msk.ovr", ".tfw", ".tif.vat.dbf")
    kept = {"status.sld", "status.tif.xml", "status.tif.bak", "dem.tif.ovr", "status.old.tif.ovr"}
    kept.add("status.aux")  # not in the format of a GIS
    fill(folder, *(f"status{ending}" for ending in stale), "map.nc.aux.xml", *kept)
    assert write(folder, NAMES) == ""
    assert contents(folder) == dict.fromkeys(NAMES, "new") | {n: f"old {n}" for n in kept}


def test_the_sidecar_of_another_raster_or_an_input_stays(tmp_path):
    kept = ("status.img", "status.rrd", "status.tif.msk")
    fill(tmp_path, *kept)
    write(tmp_path, ["status.tif"], inputs=[tmp_path / "status.tif.msk"])
    assert set(contents(tmp_path)) == {"status.tif", *kept}


def test_an_input_is_never_replaced(folder):
    before = contents(folder)
    with pytest.raises(InputError, match="is an input"):
        write(folder, NAMES, inputs=[folder / "status.tif"])
    assert contents(folder) == before


def test_older_files_are_named_and_kept(tmp_path):
    old = ("exceedance_probability.tif", "map.png", "report-roc.png", "report.html")
    others = ("notes.txt", "photo.png", "yield_acceleration.tif")
    fill(tmp_path, *old, *others)
    said = write(tmp_path, ["map.nc"], inputs=[tmp_path / "yield_acceleration.tif"])
    assert f": {', '.join(old)}. " in said
    assert set(contents(tmp_path)) == {"map.nc", *old, *others}


@pytest.mark.skipif(sys.platform == "win32", reason="there is no umask")
@pytest.mark.parametrize("umask", [0o002, 0o027])
def test_files_are_made_as_the_folder_would_make_them(tmp_path, umask):
    former = os.umask(umask)
    try:
        with staged(tmp_path) as stage:
            file = stage.path("a.csv")
            file.write_text("")
            # On Windows a file keeps the rights that it took from the folder it was made in.
            assert stat.S_IMODE(file.parent.stat().st_mode) == 0o777 & ~umask
    finally:
        os.umask(former)
    assert stat.S_IMODE((tmp_path / "a.csv").stat().st_mode) == 0o666 & ~umask
