"""The `slidesim` program: its commands and its exit statuses."""

import io
import os
import pkgutil
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from importlib import import_module

from cyclopts import App, CycloptsError, Parameter

from slidesim import __version__
from slidesim.cli import commands
from slidesim.cli.console import say, warn
from slidesim.cli.flags import offering, with_flags
from slidesim.cli.terminal import guarded_streams
from slidesim.core.errors import InputError
from slidesim.export.notices import collecting_notices, notices

_HELP = """Seismic slope stability on rock joints that weaken as they slide.

Example: `slidesim init demo`, then `slidesim run demo/scenarios/bedding-landslide.toml`
"""


def build_app() -> App:
    app = App(
        name="slidesim",
        help=_HELP,
        help_format="markdown",
        version=__version__,
        default_parameter=Parameter(negative=()),
        suppress_keyboard_interrupt=False,
        result_action="return_value",
    )
    for module in pkgutil.iter_modules(commands.__path__):
        command = import_module(f"{commands.__name__}.{module.name}").command
        app.command(_attended(command, partial(_flags, app, module.name)), name=module.name)
    app.register_install_completion_command(add_to_startup=False)
    return app


def _flags(app: App, command: str) -> dict[str, str]:
    options = app[command].assemble_argument_collection(default_parameter=app.default_parameter)
    return {one.field_info.name: one.name for one in options if one.name.startswith("--")}


def _attended(
    command: Callable[..., int | None], flags: Callable[[], Mapping[str, str]]
) -> Callable[..., int | None]:
    """The command, with its output made harmless, its flags in messages and its notices said."""

    @wraps(command)
    def attended(*arguments: object, **options: object) -> int | None:
        with guarded_streams(), collecting_notices(), offering(flags):
            try:
                status = command(*arguments, **options)
            except InputError as error:
                raise InputError(*map(with_flags, error.problems)) from None
            warn(notices())
        return status

    return attended


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 if it finished, 2 for bad input and 1 for anything else."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe in a legacy code page cannot carry every character of a title.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = build_app()(arguments, exit_on_error=False, print_error=False)
    except CycloptsError as error:
        say(f"error: {error} See --help.")
        return 2
    except InputError as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Interrupted. Earlier results are unchanged.")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status if isinstance(status, int) else 0
