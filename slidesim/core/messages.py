"""A warning or a problem as a user reads it, with a code and data for programs."""

from collections.abc import Mapping
from functools import partial
from typing import Self

UNCODED = "other"

Datum = str | float | list[str] | None


class Message(str):
    """The words, which may change between releases. `code` and the names in `data` do not."""

    code: str
    data: Mapping[str, Datum]

    def __new__(cls, code: str, text: str, /, **data: Datum) -> Self:
        message = super().__new__(cls, text)
        message.code, message.data = code, data
        return message

    def __reduce__(self) -> tuple[object, ...]:
        return partial(Message, **self.data), (self.code, str(self))

    def reworded(self, text: str, **more: Datum) -> "Message":
        """The same code and data under other words, such as with the place in front."""
        return Message(self.code, text, **{**self.data, **more})


def coded(text: str, code: str = UNCODED, /, **data: Datum) -> Message:
    """The text as a message. One that has a code keeps it."""
    return text if isinstance(text, Message) else Message(code, text, **data)
