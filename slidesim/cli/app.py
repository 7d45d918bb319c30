"""The `slidesim` program: its commands and its exit statuses."""

import io
import os
import pkgutil
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from importlib import import_module
from typing import Any

from cyclopts import App, CycloptsError, Group, Parameter

from slidesim import __version__
from slidesim.cli import commands
from slidesim.cli.console import say, warn
from slidesim.cli.flags import offering, with_flags
from slidesim.cli.terminal import guarded_streams
from slidesim.cli.usage import usage_problem
from slidesim.core.errors import InputError
from slidesim.export.notices import collecting_notices, notices

_HELP = """Find how far a rock slope slides in an earthquake, on joints that weaken as they slide.

Example: `slidesim init demo`, then `slidesim run demo/scenarios/bedding-landslide.toml`

For the options of one command, type `slidesim COMMAND --help`.
"""
# The order of the commands in the help. One that is not named here comes last.
_TASKS = {
    "Start": ("init", "app"),
    "One slope": ("run", "newmark", "sensitivity", "threshold", "estimate", "report"),
    "Many cases": ("sweep", "map"),
    "Records": ("record", "select"),
    "Laboratory": ("shear", "fit", "roughness"),
}


def build_app() -> App:
    app = App(
        name="slidesim",
        help=_HELP,
        help_format="markdown",
        version=__version__,
        group_commands=Group("Other", sort_key=len(_TASKS)),
        default_parameter=Parameter(negative=(), show_default=_shown_default),
        suppress_keyboard_interrupt=False,
        result_action="return_value",
    )
    groups = {task: Group(task, sort_key=place) for place, task in enumerate(_TASKS)}
    tasks = {name: groups[task] for task, names in _TASKS.items() for name in names}
    others = [one.name for one in pkgutil.iter_modules(commands.__path__) if one.name not in tasks]
    for place, name in enumerate([*tasks, *others]):
        command = import_module(f"{commands.__name__}.{name}").command
        attended = _attended(command, partial(_flags, app, name))
        app.command(attended, name=name, group=tasks.get(name), sort_key=place)
    app.register_install_completion_command(add_to_startup=False)
    return app


def _shown_default(value: object) -> Any:
    """The help gives no default for a switch, nor for an option that has none."""
    return None if value is None or value is False else str(value)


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
        say(f"error: {usage_problem(error)}")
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
