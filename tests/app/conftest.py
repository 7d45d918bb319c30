"""One server and one Chromium for all tests of the workbench. Each test has a folder of its own."""

import shutil
import threading
from pathlib import Path

import pytest

from slidesim.app.folder import Folder
from slidesim.core.confinement import confined

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="session")
def _server(tmp_path_factory):
    from slidesim.app.server import Server

    server = Server(Folder(tmp_path_factory.mktemp("unused")))
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    yield server
    server.stop()
    thread.join(10)


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    with sync_playwright() as playwright:
        if not (program or Path(playwright.chromium.executable_path).exists()):
            pytest.skip("Chromium is not installed")
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty project folder. As in the workbench, slidesim can read nothing outside it."""
    monkeypatch.setattr("slidesim.motion.selection.index.index_folder", lambda: tmp_path / "index")
    (tmp_path / "project").mkdir()
    with confined(tmp_path / "project"):
        yield Folder(tmp_path / "project")


@pytest.fixture
def server(_server, folder):
    _server.folder = folder
    return _server


@pytest.fixture(scope="package")
def _context(browser):
    """Shared, so that the page's libraries are fetched and compiled once."""
    return browser.new_context(viewport={"width": 1280, "height": 800})


@pytest.fixture
def page(_context, server):
    """A blank tab. A script's error, or a request to any other server, fails the test."""
    page, faults = _context.new_page(), []
    own = (f"http://127.0.0.1:{server.port}/", "data:", "blob:")
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
    yield page
    for tab in _context.pages:
        tab.close()
    _context.clear_cookies()
    assert not faults
