"""The reference of each public function and class, from its docstring."""

import inspect
import re
import textwrap

from pydantic import BaseModel

import slidesim
from docs.generate.rows import table

_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)\n?((?: +.*\n?)*)", re.MULTILINE)


def is_table(member):
    """Its arguments are a scenario's keys, which have their own page."""
    return inspect.isclass(member) and issubclass(member, BaseModel)


def _one_line(text):
    return " ".join(text.split())


def _escaped(text):
    """Bars and stars outside code are mathematics, not Markdown."""
    return re.sub(r"`[^`]*`|([|*<])", lambda found: f"\\{found[1]}" if found[1] else found[0], text)


def summary(member):
    return _escaped(inspect.getdoc(member).splitlines()[0])


def _call(name, member):
    signature = inspect.signature(member)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    bare = [one for one in bare if one.name != "self"]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def _part(heading, text):
    if heading == "Examples":
        return f"```pycon\n{re.sub(r' *# doctest:.*', '', text).strip()}\n```\n"
    entries = [(name, _escaped(_one_line(words))) for name, words in _ENTRY.findall(text)]
    if heading == "Parameters":
        rows = [[re.sub(r"[*\w]+", r"`\g<0>`", names), words] for names, words in entries]
        return table([["Argument", "Meaning"], *rows])
    return "".join(f"**{heading}** `{kind}`. {words}\n" for kind, words in entries)


def _members(cls):
    for name, member in vars(cls).items():
        is_property = isinstance(member, property)
        if not name.startswith("_") and (is_property or inspect.isroutine(member)):
            shown = name if is_property else _call(name, getattr(cls, name))
            if member.__doc__:
                yield [f"`{shown}`", summary(getattr(cls, name))]


def _section(name, member):
    words, *parts = _HEADING.split(inspect.getdoc(member))
    blocks = [f"## `{name}`\n"]
    if not (inspect.isclass(member) and issubclass(member, Exception)):
        call = textwrap.fill(_call(f"slidesim.{name}", member), 84, subsequent_indent="    ")
        blocks.append(f"```text\n{call}\n```\n")
    blocks += [f"{_escaped(words).strip()}\n", *map(_part, parts[::2], parts[1::2])]
    if inspect.isclass(member) and (rows := list(_members(member))):
        blocks.append(table([["Member", "Meaning"], *rows]))
    return "\n".join(blocks)


def functions():
    members = {name: getattr(slidesim, name) for name in sorted(slidesim.__all__, key=str.lower)}
    sections = (_section(name, one) for name, one in members.items() if not is_table(one))
    return "\n" + "\n".join(sections) + "\n"


TABLES = {"functions": functions}
