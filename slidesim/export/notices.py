"""Warnings about one call or command, such as on its options or its folder.

They are no part of the result, so they are not stored in it.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from slidesim.core.messages import Message, coded

_NOTICES: ContextVar[list[Message] | None] = ContextVar("notices", default=None)


@contextmanager
def collecting_notices() -> Iterator[None]:
    token = _NOTICES.set([])
    try:
        yield
    finally:
        _NOTICES.reset(token)


def notice(text: str) -> None:
    """Keep a warning for the end of the command. Outside a command it is a Python warning."""
    if (collected := _NOTICES.get()) is None:
        warnings.warn(UserWarning(text), stacklevel=2)
    else:
        collected.append(coded(text))


def notices() -> list[Message]:
    return list(_NOTICES.get() or ())
