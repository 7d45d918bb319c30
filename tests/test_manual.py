"""The manual's commands and snippets run, its links lead somewhere, and its tables are current."""

import io
import json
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
BOLD_FIGURE = re.compile(r"\*\*(\d.*?)\*\*")
LANGUAGES = {"python", "pycon", "sh", "toml", "text", "csv", "json", "mermaid"}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def one_line(text):
    return " ".join(text.split())


def is_printed(quoted, printed):
    """As a whole number: 1.31 is not found in 11.31 or in 1.315."""
    return re.search(rf"(?<![\d.]){re.escape(one_line(quoted))}(?!\.?\d)", one_line(printed))


def follow(text, cli, names):
    """Do what the text says, and return what its snippets and commands printed.

    A block's title names the file to save, or is "Add to FILE", or is "Output" for lines of the
    output so far.
    """
    printed = ""
    for language, title, body in BLOCK.findall(text):
        if title == "Output":
            assert [line for line in body.splitlines() if not is_printed(line, printed)] == []
        elif title:
            file = title.removeprefix("Add to ")
            with Path(file).open("w" if file == title else "a", encoding="utf-8") as saved:
                saved.write(body)
        elif language == "python":
            with redirect_stdout(io.StringIO()) as out:
                exec(compile(body, "the page's snippet", "exec"), names)
            printed += out.getvalue()
        elif language == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                if line.startswith("slidesim "):
                    done = cli(*shlex.split(line, comments=True)[1:])
                    assert done.status == 0, f"{line}\n{done.err}"
                    printed += done.out + done.err
    return printed


# What a page quotes other than in bold, and how the program prints it.
QUOTED = {
    "README.md": {
        "7.76 cm": "slides 7.76 cm",
        "3.6 mm": "would be 3.6 mm",
        "6 mm to 27.1 cm": "6 mm to 27.1 cm",
    }
}


@each_page
def test_the_snippets_run(page, cli):
    """In a page that teaches, a figure in bold is one that the latest commands printed."""
    text, names = page.read_text(encoding="utf-8"), {"__name__": "manual"}
    outputs, printed = [], ""
    teaches = page.parent.name in ("start", "guides")
    if "\nslidesim init\n" not in text:
        cli("init")
    for section in text.split("\n## "):
        outputs.append(follow(section, cli, names))
        printed = outputs[-1] or printed
        figures = BOLD_FIGURE.findall(one_line(section)) if teaches else []
        assert [figure for figure in figures if not is_printed(figure, printed)] == [], printed
    for quoted, output in QUOTED.get(page.name, {}).items():
        assert quoted in one_line(text) and is_printed(output, "".join(outputs))
    assert printed or not teaches, "the page has no example that runs"


def test_the_notebook_runs(cli, monkeypatch):
    cli("init")
    monkeypatch.chdir("scenarios")
    names = {"__name__": "notebook"}
    for cell in json.loads(Path("notebook.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            assert cell["outputs"] == [], "saved outputs would go stale"
            exec("".join(line for line in cell["source"] if not line.startswith("%")), names)
    names["plt"].close("all")
    # The first hour gets these two from the command line, for the same slope.
    assert names["result"]["permanent_displacement"].max() == pytest.approx(1.31, abs=0.005)
    assert names["found"].dataset["search_value"].min() == pytest.approx(0.227, abs=0.0005)
    assert Path("../outputs/notebook/report.html").is_file()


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
