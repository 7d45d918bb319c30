"""Warnings about one use of a command, such as on its options or its folder.

They are no part of the result, so they are not stored in it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NOTICES: ContextVar[list[str]] = ContextVar("notices")


@contextmanager
def collecting_notices() -> Iterator[None]:
    token = _NOTICES.set([])
    try:
        yield
    finally:
        _NOTICES.reset(token)


def notice(text: str) -> None:
    _NOTICES.get([]).append(text)


def notices() -> list[str]:
    return list(_NOTICES.get([]))
