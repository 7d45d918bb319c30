"""Telling which option stands for the Python argument or scenario key that a message names."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from slidesim.core.messages import Message, coded

# The running command's flags by the name of their parameter, found only if a message needs them.
_FLAGS: ContextVar[Callable[[], Mapping[str, str]]] = ContextVar("flags")
_UNIT = re.compile(r"_(g|s|m|m_s|cm_s|deg|ratio|percent)$")
_OTHER_NAMES = {
    "scale_to_pga_g": "pga",
    "hazard_curve": "hazard",
    "folder": "out",
    "model_range": "no_range",
}


@contextmanager
def offering(flags: Callable[[], Mapping[str, str]]) -> Iterator[None]:
    token = _FLAGS.set(cache(flags))
    try:
        yield
    finally:
        _FLAGS.reset(token)


def with_flags(text: str) -> Message:
    """The message with the option for each name in its `argument`.

    An argument that the text spells as code, such as dt_s or `units`, gives way to its flag. A
    scenario key gets the flag beside it. Other options follow in a sentence of their own.
    """
    message = coded(text)
    named = message.data.get("argument")
    if not named or not isinstance(named, str | list):
        return message
    flags, words, rest = _FLAGS.get(dict)(), str(message), []
    for name in [named] if isinstance(named, str) else named:
        if (flag := flag_for(name)) is None:
            if "overrides" in flags and (key := _scenario_key(name)):
                rest.append(f"--set {key}=VALUE")
        elif not re.search(rf"{flag}(?![\w-])", words):
            last = name.rpartition(".")[2]
            spelt = f"`{last}`|" + (last if "_" in last else rf"\w+\.{last}")
            spelt = rf"(?<![\w/\\-])(?:{spelt})(?![\w/\\=-]|\.\w)"
            is_key = "." in name or ("overrides" in flags and _scenario_key(name))
            new, count = (rf"\g<0> ({flag})", 1) if is_key else (flag, 0)
            words, found = re.subn(spelt, new, words, count=count)
            rest += [] if found else [flag]
    if rest := list(dict.fromkeys(rest)):
        listed = f"options are {', '.join(rest[:-1])} and" if rest[1:] else "option is"
        stop = "" if words.endswith((".", "?", "!")) else "."
        words += f"{stop} The {listed} {rest[-1]}."
    return message.reworded(words)


def flag_for(name: str) -> str | None:
    """The running command's option for an argument or a scenario key."""
    flags, last = _FLAGS.get(dict)(), name.rpartition(".")[2]
    names = (last, _OTHER_NAMES.get(last, ""), _UNIT.sub("", last))
    return next((flags[one] for one in names if one in flags), None)


def _scenario_key(name: str) -> str | None:
    """The dotted key of this name, if just one table has it."""
    from slidesim.scenario.from_keys import MODELS
    from slidesim.scenario.table_errors import keys_of

    if "." in name:
        return name
    homes = [table for table, models in MODELS.items() if any(name in keys_of(m) for m in models)]
    homes = [table for table in homes if table != "selection"] or homes  # it borrows others' keys
    home = "motion" if "motion" in homes else homes[0] if len(homes) == 1 else None
    return home and f"{home}.{name}"
