"""The reference of commands and options, from the texts of `--help`."""

import inspect
from pathlib import Path
from typing import get_args

from docs.generate.rows import table
from slidesim.cli.app import build_app

_APP = build_app()
_COMMANDS = {name: _APP[name] for name in _APP if not name.startswith("-")}
_VALUES = {float: "NUMBER", int: "NUMBER", Path: "PATH", str: "TEXT"}


def _value_of(hint):
    return _VALUES.get(hint) or next(filter(None, map(_value_of, get_args(hint))), None)


def _row(argument):
    is_positional, default = argument.index is not None, argument.field_info.default
    names = argument.field_info.name.upper() if is_positional else ", ".join(argument.names)
    meaning = [argument.parameter.help]
    if choices := argument.get_choices():
        meaning.insert(0, f"{' or '.join(f'`{one}`' for one in choices)}.")
    if not argument.required and default is not None and argument.hint is not bool:
        meaning.append(f"Default: {'the current folder' if default == Path() else f'`{default}`'}.")
    value = "CHOICE" if choices else _value_of(argument.hint)
    takes = f" {value}" if value and not is_positional else ""
    return [f"`{names}{takes}`", " ".join(meaning)]


def _section(name, command):
    every = command.assemble_argument_collection(default_parameter=_APP.default_parameter)
    arguments = [one for one in every if one.show]
    first = [one for one in arguments if one.index is not None]
    given = (
        ("{}" if one.required else "[{}]").format(one.field_info.name.upper()) for one in first
    )
    usage = " ".join([name, *given, "[OPTIONS]"])
    words = inspect.getdoc(command.default_command)
    rows = [["Argument or option", "Meaning"], *map(_row, arguments)]
    return f"## `slidesim {name}`\n\n```text\nslidesim {usage}\n```\n\n{words}\n\n{table(rows)}\n"


def overview():
    yield ["Command", "What it does"]
    for name, command in _COMMANDS.items():
        summary = inspect.getdoc(command.default_command).splitlines()[0]
        yield [f"[`{name}`](#slidesim-{name})", summary]


def details():
    return "\n" + "".join(_section(*each) for each in _COMMANDS.items())


TABLES = {"commands": overview, "command-options": details}
