"""`slidesim app`, as a user starts and ends it."""

import re
import signal
import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

from slidesim.cli.commands import app


def test_it_prints_one_line_serves_and_ends_on_ctrl_c(tmp_path):
    words = [sys.executable, "-m", "slidesim", "app", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    (tmp_path / "notes.txt").write_text("mine")
    with subprocess.Popen(words, cwd=tmp_path, **pipes) as process:
        try:
            line = process.stdout.readline()
            place, token = re.search(r"(http://127.0.0.1:\d+/)(\?token=[\w-]{40,})$", line).groups()
            with build_opener(ProxyHandler({})).open(f"{place}files/notes.txt{token}") as answer:
                assert answer.read() == b"mine"
            process.send_signal(signal.SIGINT)
            assert (*process.communicate(timeout=60), process.returncode) == ("", "", 0)
        finally:
            process.kill()
    assert [file.name for file in tmp_path.iterdir()] == ["notes.txt"]


def test_what_keeps_it_from_starting_is_said(cli, monkeypatch):
    def refusal(*words):
        finished = cli("app", "--no-browser", *words)
        assert (finished.status, finished.out) == (2, "")
        return finished.err

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert re.search(r"--port \d+ is in use", refusal("--port", taken.getsockname()[1]))
    assert "65535" in refusal("--port", 70000)
    assert "no such folder" in refusal("absent")
    monkeypatch.setattr(app, "find_spec", lambda name: None)
    assert "slidesim[app]" in refusal()
