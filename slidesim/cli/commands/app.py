"""`slidesim app`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import say
from slidesim.core.errors import InputError


def command(
    folder: Annotated[Path, Parameter(help="The project folder.")] = Path(),
    /,
    *,
    port: Annotated[int | None, Parameter(help="The port. Default: a free one.")] = None,
    no_browser: Annotated[bool, Parameter(help="Only print the address.")] = False,
) -> None:
    """Open the workbench in the browser, on the files of one folder. Ctrl-C ends it.

    Example: `slidesim app demo`
    """
    if not all(map(find_spec, ("nicegui", "tomlkit"))):
        raise InputError(
            'the workbench needs an extra: pip install "slidesim[app]"', code="extra-missing"
        )
    import threading
    import webbrowser
    from contextlib import suppress

    from slidesim.app.folder import Folder
    from slidesim.core.confinement import confined

    project = Folder(folder)

    from slidesim.app.server import Server

    server = Server(project, port or 0)
    with suppress(KeyboardInterrupt), confined(project.root):
        print(f"The workbench is at {server.address}", flush=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.run()
    for name in project.unsaved():
        say(f"The edits to {name} were not saved.")
