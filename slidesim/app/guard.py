"""What every request must pass, for a page, a file or the socket: its host, origin and token."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from slidesim.app.folder import MAX_UPLOAD_BYTES

# Vue compiles its templates in the page, so inline and evaluated script must stay allowed.
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_FORM_BYTES = 65_536  # what an upload's request holds beside the file


class Guard:
    """Wraps the whole application, so that no route can be added outside it."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self._token = app, token
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
        # Browsers share a host's cookies between its ports.
        self._cookie = f"slidesim-{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        refusal = self._refusal(request)
        if scope["type"] == "websocket":
            if refusal:
                return await send({"type": "websocket.close", "code": 1008})
            return await self.app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if not refusal and self._is_token(request.query_params.get("token")):
                    headers.append("Set-Cookie", self._set_cookie())
            await send(message)

        return await (refusal or self.app)(scope, receive, send_with_headers)

    def _set_cookie(self) -> str:
        return f"{self._cookie}={self._token}; HttpOnly; Path=/; SameSite=Strict"

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _refusal(self, request: HTTPConnection) -> Response | None:
        headers = request.headers
        host = ",".join(headers.getlist("host")).lower()
        if host not in self._hosts:
            return PlainTextResponse("The workbench answers only at 127.0.0.1 and localhost.", 403)
        if headers.getlist("origin") not in ([], [f"http://{host}"]):
            return PlainTextResponse("The workbench answers only its own page.", 403)
        # A page on another port of this machine gets the cookie sent for it, with no Origin.
        own = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        cookie = request.cookies.get(self._cookie) if own else None
        if not self._is_token(request.query_params.get("token", cookie)):
            return PlainTextResponse(
                "Open the whole address that `slidesim app` printed, with its token.", 403
            )
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(headers.get("content-length", 0)) > MAX_UPLOAD_BYTES + _FORM_BYTES:
            return PlainTextResponse(f"The limit is {MAX_UPLOAD_BYTES / 1e6:g} MB.", 413)
        return None
