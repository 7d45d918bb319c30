"""The folder's files: uploads, and scenarios that stay as their owner wrote them."""

import random
import shlex
import tomllib

import pytest

from slidesim import InputError
from slidesim.app import folder as folders
from slidesim.app.document import ChangedOutside
from slidesim.scenario.loading import overridden
from tests.support import SCENARIOS

TEXT = '# Böschung\ntitle = "Cut"\n\n[Slope]\nDip_deg = 20   # measured\nthickness_m = 5\n'


@pytest.fixture
def document(folder):
    (folder.root / "cut.toml").write_text(TEXT, "utf-8")
    return folder.document("cut.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_saving_changes_only_the_value(folder, encoding, end):
    file = folder.root / "cut.toml"
    file.write_text(TEXT, encoding, newline=end)
    document = folder.document("cut.toml")
    document.set("slope.dip_deg", 22.5)
    document.save()
    assert file.read_bytes() == TEXT.replace("20", "22.5").replace("\n", end).encode(encoding)
    assert not document.edited


@pytest.mark.parametrize("example", sorted(SCENARIOS.glob("*.toml")), ids=lambda file: file.stem)
def test_the_file_and_the_command_hold_what_was_edited(folder, example):
    (folder.root / "my slope.toml").write_bytes(example.read_bytes())
    document, chance = folder.document("my slope.toml"), random.Random(example.name)
    first = expected = document.keys()
    keys = [f"{t}.{k}" for t in ("slope", "joint", "map", "selection") for k in first.get(t, ())]
    for key in [*chance.sample(keys, min(len(keys), 3)), "analysis.more", "sweep.vary.joint.jrc"]:
        value = chance.choice([None, 1.5, True, [1, [2]], 'it\'s "é" \\ #', {"from": 1}])
        if value is not None or document.get(key) is not None:
            expected = overridden(expected, {key: value})
        document.set(key, value)
    _, _, name, *options = shlex.split(document.command())
    assert overridden(first, options[1::2]) == expected
    document.save()
    saved = (folder.root / name).read_text("utf-8")
    assert tomllib.loads(saved) == expected
    assert saved.splitlines()[:2] == example.read_text("utf-8").splitlines()[:2]


def test_a_change_from_outside_is_not_overwritten_unasked(document):
    document.set("title", "Mine")
    document.path.write_text("# theirs\n")
    with pytest.raises(ChangedOutside):
        document.save()
    assert document.path.read_text() == "# theirs\n"
    document.save(overwrite=True)
    assert document.path.read_text("utf-8") == TEXT.replace("Cut", "Mine")


def test_edits_outlast_a_reload_and_an_unedited_file_follows_the_disk(folder, document):
    document.path.write_text('title = "Theirs"')
    assert folder.document("cut.toml").get("title") == "Theirs"
    document.set("title", "Mine")
    assert (folder.document("./cut.toml").get("title"), folder.unsaved()) == ("Mine", ["cut.toml"])


def test_a_link_put_in_the_files_place_is_not_written_through(folder, document):
    (private := folder.root.parent / "private.toml").write_text(TEXT, "utf-8")
    document.set("title", "Mine")
    document.path.unlink()
    document.path.symlink_to(private)
    with pytest.raises(InputError, match="outside"):
        document.save(overwrite=True)
    assert (private.read_text("utf-8"), folder.files()) == (TEXT, [])


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("../../up.csv", "up.csv"),
        ("C:\\data\\east.csv", "east.csv"),
        (".hidden", "hidden"),
        ("..", "upload"),
        ("nul.txt", "_nul.txt"),
        ("a[1]*\n.csv", "a_1___.csv"),
        ("地震 1.txt", "地震 1.txt"),
    ],
)
def test_an_upload_stays_in_records(folder, name, kept):
    assert [folder.upload(name, b"1")] == folder.files() == [f"records/{kept}"]


def test_an_upload_replaces_nothing_and_has_a_limit(folder, monkeypatch):
    names = [folder.upload("a.csv", content) for content in (b"1", b"2", b"1")]
    assert names == ["records/a.csv", "records/a-2.csv", "records/a.csv"]
    monkeypatch.setattr(folders, "MAX_UPLOAD_BYTES", 3)
    with pytest.raises(InputError, match="too large"):
        folder.upload("b.csv", b"1234")
    assert len(folder.files()) == 2


def test_a_key_that_comes_back_has_its_comment_again(document):
    document.remove("slope")
    document.set("slope", {"dip_deg": 21, "thickness_m": 5})
    assert document.text == TEXT.replace("20", "21")
    document.text += "# typed\n"
    document.set("slope.dip_deg", 20)
    assert document.text == f"{TEXT}# typed\n"


def test_a_deleted_file_stays_on_the_screen_until_it_is_back(document):
    document.path.unlink()
    document.follow_file()
    assert (document.text, document.state()) == (TEXT, "Not saved: the file was deleted or moved")
    document.path.write_text("title = 'Back'")
    document.follow_file()
    assert (document.get("title"), document.state()) == ("Back", "Saved")


def test_the_command_repeats_the_screen_after_a_change_outside(document):
    document.set("slope.dip_deg", 24)
    document.path.write_text(TEXT.replace("= 5", "= 9"), "utf-8")
    document.follow_file()
    assert document.state() == "Not saved, and the file was changed outside"
    assert document.command().endswith("--set slope.dip_deg=24 --set slope.thickness_m=5")
