"""The manual's commands and snippets run, its links lead somewhere, and its tables are current."""

import io
import re
import shlex
from contextlib import redirect_stdout
from pathlib import Path

import pytest

import slidesim
from docs.generate import FIGURES, PAGES, PLACE, TABLES, markdown
from tests.support import ROOT

BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
DECIMAL = re.compile(r"\d+\.\d+")
STARTS_EMPTY = ("README.md", "tutorial.md")
ONLY_PROSE = ("architecture", "glossary", "index", "performance", "scenario", "verification")
LANGUAGES = {"python", "pycon", "sh", "toml", "text", "csv", "json", "mermaid"}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def follow(page, cli):
    """Do what the page says, and return what each of its snippets and commands printed."""
    names, printed = {"__name__": "manual"}, []
    for language, file, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language == "python":
            with redirect_stdout(io.StringIO()) as out:
                exec(compile(body, page.name, "exec"), names)
            printed.append(out.getvalue())
        elif language == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                if line.startswith("slidesim "):
                    done = cli(*shlex.split(line, comments=True)[1:])
                    assert done.status == 0, f"{line}\n{done.err}"
                    printed.append(done.out)
    return printed


# What a page quotes, and how the program prints it.
QUOTED = {
    "README.md": {"7.76 cm": "slides 7.76 cm", "3.6 mm": "would be 3.6 mm"},
    "tutorial.md": {
        "0.6155 g": "PGA (g) 0.6155",
        "about 2 cm": "slides 1.98 cm",
        "1.31 m": "slides 1.31 m",
        "still 1.55": "safety 1.55",
        "0.23 g": "normal 0.227",
        "0.42 g": "% 0.424",
    },
}


@each_page
def test_the_snippets_run(page, cli):
    if page.name not in STARTS_EMPTY:
        cli("init")
    outputs, text = follow(page, cli), " ".join(page.read_text(encoding="utf-8").split())
    excused = page.parent.name == "theory" or page.stem.startswith(ONLY_PROSE)
    assert outputs or excused, "the page has no example that runs"
    printed = " ".join(" ".join(outputs).split())
    for quoted, output in QUOTED.get(page.name, {}).items():
        assert (quoted in text, output in printed) == (True, True), printed


@each_page
def test_the_page_has_a_title_a_text_and_whole_blocks(page):
    text = page.read_text(encoding="utf-8")
    prose = PLACE.sub("", BLOCK.sub("", text))
    assert prose.startswith("# ") and len(prose.split()) > 100
    assert "```" not in prose, "a block that is indented or has no language would not be run"
    assert {language for language, _, _ in BLOCK.findall(text)} <= LANGUAGES


@each_page
def test_the_tables_are_current(page):
    for name, shown in PLACE.findall(page.read_text(encoding="utf-8")):
        now = markdown(name)
        assert now.count("\n") > 2, f"{name} has no rows"
        assert DECIMAL.sub("#", shown) == DECIMAL.sub("#", now), "run `make docs`"
        # Another machine may round the last digit the other way.
        for old, new in zip(DECIMAL.findall(shown), DECIMAL.findall(now), strict=True):
            assert abs(int(old.replace(".", "")) - int(new.replace(".", ""))) <= 1, name


def test_nothing_generated_is_left_out():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert sorted(name for name, _ in PLACE.findall(text)) == sorted(TABLES)
    assert [name for name in FIGURES if f"images/{name}.png" not in text] == []
    reference = (ROOT / "docs" / "reference" / "api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| \[`(\w+)", reference, re.MULTILINE)) == set(slidesim.__all__)


@each_page
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
