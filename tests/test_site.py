"""The manual builds as a site that needs no network, and a fault in a page stops the build."""

import re
import shutil

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.exceptions import Abort

from tests.support import ROOT


def built(folder, **settings):
    build(load_config(str(ROOT / "mkdocs.yml"), site_dir=str(folder), **settings))
    return folder


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return built(tmp_path_factory.mktemp("site"))


def site_of(text, folder):
    shutil.copytree(ROOT / "docs" / "theme", folder / "docs" / "theme")
    (folder / "docs" / "index.md").write_text(f"# A page\n\n{text}\n", encoding="utf-8")
    return built(folder / "site", docs_dir=str(folder / "docs"), nav=["index.md"])


def test_no_page_loads_anything_from_elsewhere(site):
    loads = re.compile(r'<(?!a )\w+ [^>]*\b(?:src|href)="((?:https?:)?//[^"]*)')
    pages = list(site.rglob("*.html"))
    assert len(pages) > len(list(ROOT.glob("docs/**/*.md")))  # and the page for 404
    assert [one for page in pages for one in loads.findall(page.read_text("utf-8"))] == []


def test_the_search_finds_a_key_from_a_folder_with_no_network(site, browser):
    page, asked, errors = browser.new_page(offline=True), [], []
    page.context.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto((site / "index.html").as_uri())
    page.get_by_placeholder("Search").click()
    page.wait_for_selector(".md-search-result__meta:has-text('Type to start')", state="attached")
    page.keyboard.type("crack_water_ratio")
    page.locator(".md-search-result__link[href*='scenario.html'][href*='#']").first.click()
    page.wait_for_selector("td mark:has-text('crack_water_ratio')")
    assert [url for url in asked if not url.startswith(("file:", "blob:", "data:"))] == []
    assert errors == []


def test_equations_are_typeset(tmp_path):
    text = "With $k_h < 1$:\n\n$$\nF = \\frac{\\tan\\phi}{\\tan\\beta}\n$$\n\nSee `$HOME`."
    page = (site_of(text, tmp_path) / "index.html").read_text("utf-8")
    assert re.findall(r'<math [^>]*display="(\w+)"', page) == ["inline", "block"]
    assert "<mfrac>" in page


def test_a_narrow_page_keeps_options_whole_and_commands_as_typed(tmp_path, browser):
    command = "slidesim fit dong cycles.csv" + " --basic-friction-deg 30 --set 'a=5 m'" * 6
    text = f"It slides 5 cm.\n\n```sh\n{command}\n```\n\n```text\n{'a column    ' * 20}\n```"
    page = browser.new_page(viewport={"width": 400, "height": 800})
    page.goto((site_of(text, tmp_path) / "index.html").as_uri())
    shell, plain = page.locator("pre > code").all()
    assert shell.inner_text().strip() == command
    lines = page.locator(".unbroken").evaluate_all("all => all.map(x => x.getClientRects().length)")
    assert lines == [1] * 12
    scrolls = "block => block.scrollWidth > block.clientWidth"
    assert (shell.evaluate(scrolls), plain.evaluate(scrolls)) == (False, True)
    assert "5\N{NO-BREAK SPACE}cm" in page.inner_text("article")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[a page](missing.md)", "missing.md"),
        ("[a heading](#missing)", "#missing"),
        ("![a picture](images/missing.png)", "missing.png"),
        (r"$\fraction{1}{2}$", r"\fraction is not known"),
        ("$ k_h $", "a $ is left"),
    ],
)
def test_a_fault_stops_the_build(text, said, tmp_path, caplog):
    with pytest.raises(Abort):
        site_of(text, tmp_path)
    assert said in caplog.text
