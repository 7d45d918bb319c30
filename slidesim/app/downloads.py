"""The folder's files in the browser, with none of the workbench's rights."""

from starlette.responses import FileResponse, PlainTextResponse, Response

from slidesim.app.folder import Folder
from slidesim.core.errors import InputError

# The sandbox gives a page an origin of its own. A map's report needs its own script, and no more.
_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data: blob:; font-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'"
)
_SHOWN = {".html": "text/html", ".png": "image/png"}


def download(folder: Folder, name: str) -> Response:
    """A report or a figure to look at, or any other file to keep."""
    try:
        file = folder.path(name)
        found = file.is_file()
    except (InputError, OSError):
        found = False
    if not found:
        return PlainTextResponse("The workbench's folder has no such file.", 404)
    shown = _SHOWN.get(file.suffix.lower())
    return FileResponse(
        file,
        media_type=shown or "application/octet-stream",
        filename=None if shown else file.name,
        headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"},
    )
