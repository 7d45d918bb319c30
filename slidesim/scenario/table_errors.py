"""Building one table from a file's keys, with every mistake listed in the user's terms."""

import json
import re
from collections.abc import Mapping
from typing import Literal, TypeVar, cast, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from slidesim.core.errors import suggest
from slidesim.core.messages import Message, coded
from slidesim.core.tables import Deferred, GivenKeys, Table

AnyTable = TypeVar("AnyTable", bound=Table)

_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "dict_type": "a table",
}
_RANGE_ERRORS = ("greater_than", "greater_than_equal", "less_than", "less_than_equal")


def keys_of(cls: type[Table]) -> dict[str, str]:
    """The keys that a file can give, each with the name of its field."""
    fields = cls.model_fields.items()
    return {field.alias or name: name for name, field in fields if not field.exclude}


def choices_of(cls: type[Table], key: str) -> tuple[str, ...]:
    annotation = cls.model_fields[keys_of(cls).get(key, key)].annotation
    options = (annotation, *get_args(annotation))
    return next((get_args(option) for option in options if get_origin(option) is Literal), ())


def shown(value: object) -> str:
    """A value much as the scenario file writes it."""
    text = (
        str(value)
        if isinstance(value, float)
        else json.dumps(value, default=str, ensure_ascii=False)
    )
    return text if len(text) < 60 else f"{text[:56]} ..."


def build_table(
    cls: type[AnyTable], keys: GivenKeys, place: str, homes: Mapping[str, str] = {}
) -> tuple[AnyTable, list[str]]:
    """A table and its problems. In a table with problems, the bad keys are `Deferred`.

    `homes` says where a key belongs that this table does not take.
    """
    known, problems, values = keys_of(cls), list[str](), {}
    for key, value in keys.items():
        if key in known or key in cls.model_fields:
            is_choice = isinstance(value, str) and choices_of(cls, key)
            values[key] = value.strip().lower() if is_choice else value
        else:
            remedy = f"it belongs to {homes[key]}" if key in homes else suggest(key, known)
            text = f"{place}.{key} is an unknown key; {remedy}"
            problems.append(Message("unknown-name", text, key=f"{place}.{key}"))
    try:
        return cls.model_validate(values), problems
    except ValidationError as error:
        bad: dict[str, ErrorDetails] = {}
        for detail in error.errors():
            if detail["loc"]:
                bad.setdefault(str(detail["loc"][0]), detail)
    for key, detail in bad.items():
        # A misspelt key has been reported already, with this one as its remedy.
        if not any(problem.endswith(f"did you mean {key}?") for problem in problems):
            code = "key-missing" if detail["type"] == "missing" else "bad-value"
            text = f"{place}.{key} {_explain(cls, key, values.get(key), detail)}"
            problems.append(Message(code, text, key=f"{place}.{key}"))
        values[key] = Deferred()
    table = cast(AnyTable, cls.model_construct(**values))
    return table, problems + [
        coded(one, "conflict").reworded(f"[{place}] {one}") for one in table.conflicts()
    ]


def _explain(cls: type[Table], key: str, value: object, detail: ErrorDetails) -> str:
    name, kind = keys_of(cls).get(key, key), detail["type"]
    if kind == "missing":
        return f"is missing; add it. {cls.model_fields[name].description or ''}".strip()
    if kind == "literal_error":
        return f"is {shown(value)}; {suggest(str(value), map(str, choices_of(cls, key)))}"
    if len(detail["loc"]) == 1 and kind in _RANGE_ERRORS:
        return f"is {shown(value)}, but must be {cls.range_text(name)}"
    if len(detail["loc"]) == 1 and kind in _EXPECTED:
        unquote = ", with no quotes or unit" if kind != "string_type" and type(value) is str else ""
        if kind == "float_type" and re.fullmatch(r"[-+]?\d+,\d+", str(value)):
            unquote = ", with a decimal point and no comma or quotes"
        return f"is {shown(value)}, but must be {_EXPECTED[kind]}{unquote}"
    meaning = cls.model_fields[name].description or ""
    if len(detail["loc"]) > 1 and kind == "too_long":
        row = f"the row {shown(detail['input'])} has too many numbers. Use decimal points"
        return f"is {shown(value)}: {row}. {meaning}".strip()
    return f"is {shown(value)}: {detail['msg'].lower()}. {meaning}".strip()
