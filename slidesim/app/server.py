"""The workbench's web server, on the loopback address only."""

import secrets
import socket

import uvicorn
from fastapi import FastAPI
from nicegui import ui
from starlette.responses import Response

from slidesim.app import page
from slidesim.app.downloads import download
from slidesim.app.folder import Folder
from slidesim.app.guard import Guard
from slidesim.core.errors import InputError

_HOST = "127.0.0.1"


class Server:
    """Listens from the moment it is made. A process can have only one."""

    def __init__(self, folder: Folder, port: int = 0) -> None:
        self.folder = folder
        self._socket = _listening(port)
        self.port: int = self._socket.getsockname()[1]
        self.token = secrets.token_urlsafe(32)
        self.address = f"http://{_HOST}:{self.port}/?token={self.token}"
        config = uvicorn.Config(
            Guard(self._application(), self.token, self.port),
            log_level="warning",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until `stop` or an interruption."""
        self._uvicorn.run([self._socket])

    def stop(self) -> None:
        self._uvicorn.should_exit = True

    def _application(self) -> FastAPI:
        application = FastAPI(openapi_url=None)

        @application.get("/files/{name:path}")
        def file(name: str) -> Response:
            return download(self.folder, name)

        @ui.page("/", response_timeout=60)
        def index() -> None:
            page.build(self.folder)

        ui.run_with(
            application,
            title="slidesim",
            language="en-US",
            reconnect_timeout=60,  # the first analysis compiles, and the page must outlast that
            gzip_middleware_factory=None,
            show_welcome_message=False,
        )
        return application


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        reason = "is not between 0 and 65535" if isinstance(error, OverflowError) else _why(error)
        raise InputError(
            f"`port` {port} {reason}. Give another, or leave it out to take a free one",
            code="port-unavailable",
            argument="port",
        ) from None


def _why(error: OSError) -> str:
    return "is not open to this user" if isinstance(error, PermissionError) else "is in use"
