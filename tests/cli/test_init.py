import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest

from slidesim.cli.app import build_app
from tests.check_install import command_for
from tests.support import ROOT, SCENARIOS

COMMANDS = [name for name in build_app() if not name.startswith("-")]


def test_it_copies_the_examples(cli):
    files = [Path(name) for name in cli("init", "new/place", "--json").json["files"]]
    assert Path("new/place/scenarios/bedding-landslide.toml") in files
    assert Path("new/place/records/README.md") in files  # the records' credit
    for file in files:
        assert file.read_bytes() == (ROOT / file.relative_to("new/place")).read_bytes()


def test_the_list_of_examples_is_whole(cli):
    assert str(Path("scenarios/README.md")) in cli("init").out
    text = Path("scenarios/README.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `(.+?)` \| `(\w+)`", text, re.MULTILINE))
    assert sorted(rows) == sorted(file.name for file in SCENARIOS.glob("*.toml"))
    for name, command in rows.items():
        assert command == command_for(SCENARIOS / name), name


def test_it_writes_every_example_that_the_manual_names(cli):
    cli("init")
    text = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*/*.md"))
    named = set(re.findall(r"(?<![\w/])(?:scenarios|records)/[\w/-]+\.\w+", text))
    assert "scenarios/field/tsaoling.toml" in named
    downloaded = "scenarios/field/landslides.csv"
    assert [name for name in named - {downloaded} if not Path(name).is_file()] == []


def test_it_never_overwrites(cli):
    cli("init")
    mine, lost = Path("scenarios/runaway.toml"), Path("scenarios/aftershocks.toml")
    mine.write_text("mine")
    lost.unlink()
    again = cli("init", "--json").json
    assert again["files"] == [lost.as_posix()]
    assert [str(mine) in warning for warning in again["warnings"]] == [True]
    assert mine.read_text() == "mine"


def test_a_file_in_place_of_the_folder(cli):
    Path("taken").write_text("")
    refused = cli("init", "taken")
    assert (refused.status, "choose another folder" in refused.err) == (2, True)


def test_the_kept_schema_is_current(cli):
    kept = json.loads((SCENARIOS / "scenario.schema.json").read_text(encoding="utf-8"))
    assert kept == cli("schema").json, "run `make docs`"


@pytest.mark.parametrize("file", sorted(SCENARIOS.glob("*.toml")), ids=lambda file: file.stem)
def test_editors_find_the_schema_and_accept_the_example(file):
    text = file.read_text(encoding="utf-8")
    schema = file.parent / text.splitlines()[0].removeprefix("#:schema ")
    validator = jsonschema.Draft202012Validator(json.loads(schema.read_text(encoding="utf-8")))
    validator.validate(tomllib.loads(text))
    assert not validator.is_valid(tomllib.loads(text) | {"slop": {}})


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_has_an_example(cli, name):
    assert f"Example: slidesim {name}" in " ".join(cli(name, "--help").out.split())


def test_the_help_gives_only_real_defaults(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    shown = re.findall(r"\[default: (.*?)\]", cli("newmark", "--help").out)
    assert shown == ["both", "rigid", "exact"]


def test_the_version_is_the_same_everywhere(cli):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert cli("--version").out.strip() == version
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion_knows_the_commands(cli, shell):
    assert cli("--install-completion", "--shell", shell, "--output", "script").status == 0
    script = Path("script").read_text(encoding="utf-8")
    assert all(word in script for word in (*COMMANDS, "no-plots"))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_lists_the_options_that_the_help_shows(cli, name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    page = (ROOT / "docs" / "reference" / "commands.md").read_text(encoding="utf-8")
    section = page.split(f"## `slidesim {name}`")[1].split("\n## ")[0]
    listed = " ".join(re.findall(r"^\| `(--.*?)`", section, re.MULTILINE))
    shown = " ".join(re.findall(r"^│[ *]+(--.*?)  ", cli(name, "--help").out, re.MULTILINE))
    assert set(re.findall(r"--[\w-]+", listed)) == set(re.findall(r"--[\w-]+", shown))
