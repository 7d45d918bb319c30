"""Who the server answers, and what it gives."""

import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from nicegui import __version__ as nicegui_version

from slidesim.app.folder import MAX_UPLOAD_BYTES, Folder

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}
ROUTES = pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/", {}),
        ("/files/notes.txt", {}),
        (f"/_nicegui/{nicegui_version}/static/nicegui.js", {}),
        (f"{SOCKET}polling", {}),
        (f"{SOCKET}websocket", UPGRADE),
    ],
    ids=["page", "file", "asset", "polling", "socket"],
)


@pytest.fixture
def ask(server, folder):
    (folder.root / "notes.txt").write_text("mine")

    def ask(path, headers=None, *, token=server.token, method="GET"):
        query = "" if token is None else f"{'&' if '?' in path else '?'}token={token}"
        with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
            connection.request(method, path + query, headers=headers or {})
            answer = connection.getresponse()
            answer.body = answer.read()
            return answer

    return ask


def test_the_page_loads_and_connects_with_nothing_from_the_network(page, server):
    page.goto(server.address)
    page.wait_for_function("window.did_handshake")
    assert page.title().endswith("slidesim")


def test_it_listens_on_loopback_only(server):
    own = psutil.Process().net_connections()
    listening = [one for one in own if one.status == "LISTEN" and one.laddr.port == server.port]
    assert (
        [one.laddr.ip for one in listening] == [urlsplit(server.address).hostname] == ["127.0.0.1"]
    )


@ROUTES
def test_everything_needs_the_token(ask, server, path, headers):
    assert ask(path, headers).status == (101 if headers else 200)
    for token in (None, "", "wrong", server.token[:-1], f"{server.token}0", "%C3%A9"):
        refused = ask(path, headers, token=token)
        assert (refused.status, refused.getheader("Set-Cookie")) == (403, None)
    assert ask(path, headers | {"Cookie": f"slidesim-{server.port}=0"}, token=None).status == 403


@ROUTES
def test_the_token_does_not_help_a_foreign_host_or_origin(ask, server, path, headers):
    port = server.port
    for host in ("example.test", f"example.test:{port}", f"127.0.0.1.example.test:{port}", ""):
        assert ask(path, headers | {"Host": host}).status in (400, 403)
    for origin in ("http://example.test", "null", "http://127.0.0.1", f"http://localhost:{port}"):
        assert ask(path, headers | {"Origin": origin}).status == 403
    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert ask(path, headers | own).status in (101, 200)


def test_the_cookie_serves_only_the_workbenchs_own_page(ask):
    cookie, *flags = ask("/files/notes.txt").getheader("Set-Cookie").split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(flags)
    for site, status in {"same-origin": 200, "none": 200, "same-site": 403}.items():
        headers = {"Cookie": cookie, "Sec-Fetch-Site": site}
        assert ask("/files/notes.txt", headers, token=None).status == status


def test_no_address_gives_a_file_from_outside(ask, folder):
    private = folder.root.parent / "private.txt"
    private.write_text("private")
    (folder.root / "link.txt").symlink_to(private)
    (folder.root / "up").symlink_to(private.parent)
    ways = ("../", "..%2F", "%2e%2e/", "..%5C", "up/", f"{private.parent}/", "%00")
    for name in ("link.txt", "", "a" * 5000, *(f"{way}private.txt" for way in ways)):
        assert ask(f"/files/{name}").status == 404
    assert ask(f"/_nicegui/{nicegui_version}/static/{'../' * 20}{private}").status == 404
    assert ask("/files/notes.txt").body == b"mine"


def test_a_large_upload_is_refused_before_it_is_sent(ask):
    path = "/_nicegui/client/1/upload/1"
    assert ask(path, {"Content-Length": 2 * MAX_UPLOAD_BYTES}, method="POST").status == 413
    assert ask(path, {"Transfer-Encoding": "chunked"}, method="POST").status == 411


def test_only_reports_and_figures_are_shown_and_the_rest_is_saved(ask, folder):
    for name in ("a.svg", "a.js", "a.xml", "a.HTML"):
        (folder.root / name).write_text("<svg/>")
        answer = ask(f"/files/{name}")
        assert answer.getheader("Content-Security-Policy").startswith("sandbox")
        assert ("attachment" in answer.getheader("Content-Disposition", "")) == (name != "a.HTML")


@pytest.fixture
def elsewhere():
    """Another server of this test's own, which nobody must call."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_page_in_the_folder_has_none_of_the_workbenchs_rights(
    _context, server, folder, elsewhere
):
    (folder.root / "notes.txt").write_text("mine")
    (folder.root / "sent.html").write_text(f'<img src="{elsewhere}"><p>A report</p>')
    fetched = "url => fetch(url, {mode: 'no-cors'}).then(() => true, () => false)"
    with _context.new_page() as page:
        page.goto(server.address)
        assert page.evaluate(fetched, "/files/notes.txt")
        assert not page.evaluate(fetched, elsewhere)
        page.goto(f"http://127.0.0.1:{server.port}{folder.url('sent.html')}")
        assert (page.inner_text("p"), page.evaluate("origin")) == ("A report", "null")
        assert not page.evaluate(fetched, "/files/notes.txt")
        assert not page.evaluate(fetched, elsewhere)


def test_names_in_the_folder_stay_text(page, server, folder):
    text = "<img src=x onerror=window.ran=1>{{window.ran=1}}${window.ran=1}`\"'"
    (root := folder.root / text).mkdir()
    (root / f"{text}.toml").write_text(f"title = '''</script>{text} '''")
    server.folder = Folder(root)
    page.goto(server.address)
    page.wait_for_function("window.did_handshake")
    page.get_by_text(text).first.wait_for(state="attached")
    assert page.evaluate("[window.ran, document.querySelector('img[src=x]')]") == [None, None]
