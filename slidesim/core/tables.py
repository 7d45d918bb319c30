"""The base of every scenario table.

A table checks one case when it is built. For a batch, `with_values` puts arrays in place of some
numbers and applies the same checks to them, so a table's methods are written with NumPy.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, Self, get_args

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from slidesim.core.cautions import Caution
from slidesim.core.errors import InputError
from slidesim.core.units import Flags, Values

# A table as a file or a caller gives it, before its values have been checked.
Keys = dict[str, Any]
GivenKeys = Mapping[str, Any]

_BOUNDS = {
    "gt": (operator.gt, "above"),
    "ge": (operator.ge, "at least"),
    "lt": (operator.lt, "below"),
    "le": (operator.le, "at most"),
}
_End = tuple[Callable[[Values, float], Flags], float]  # of a range: a comparison and its limit


class Deferred(float):
    """Stands for a value that a sweep or a map supplies later, perhaps from a raster file.

    It is a NaN, so it trips no comparison in `Table.conflicts`.
    """

    raster: str | None

    def __new__(cls, raster: str | None = None) -> Self:
        deferred = super().__new__(cls, "nan")
        deferred.raster = raster
        return deferred

    def __getnewargs__(self) -> tuple[Any]:
        return (self.raster,)


class Table(BaseModel):
    """A table of a scenario file: strict, immutable, and with no unknown keys."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )

    def conflicts(self) -> Iterator[str]:
        """Keys that contradict each other, each with its remedy. Numbers may be arrays."""
        yield from ()

    def idle(self, key: str, reason: str, where: Flags = True) -> Iterator[Caution]:
        """A warning for the cases in which a key has no effect, unless it is at its default."""
        value = getattr(self, key)
        if value is None or isinstance(value, Deferred):
            return
        if (given := value != self.default_of(key)) is not False:
            yield Caution("idle-key", f"{key} has no effect {reason}.", where & given, key=key)

    @classmethod
    @cache
    def default_of(cls, key: str) -> object:
        return cls.model_fields[key].default

    @classmethod
    def is_numeric(cls, key: str) -> bool:
        annotation = cls.model_fields[key].annotation
        return annotation is float or float in get_args(annotation)

    @classmethod
    @cache
    def bounds(cls, key: str) -> Mapping[str, float]:
        """The key's physical range, as any of `gt`, `ge`, `lt` and `le`."""
        rules = cls.model_fields[key].metadata
        return {
            name: getattr(rule, name) for name in _BOUNDS for rule in rules if hasattr(rule, name)
        }

    @classmethod
    def range_text(cls, key: str) -> str:
        """The key's range in words, such as `above 0 and below 90`."""
        return " and ".join(f"{_BOUNDS[n][1]} {limit:g}" for n, limit in cls.bounds(key).items())

    @classmethod
    @cache
    def _ends(cls, key: str) -> tuple[_End, _End]:
        """A value must be finite where the key has no bound."""
        ends = {"g": (operator.gt, -math.inf), "l": (operator.lt, math.inf)}
        ends |= {name[0]: (_BOUNDS[name][0], limit) for name, limit in cls.bounds(key).items()}
        return ends["g"], ends["l"]

    @classmethod
    def in_range(cls, key: str, values: Values) -> Flags:
        (above, low), (below, high) = cls._ends(key)
        return above(values, low) & below(values, high)

    @classmethod
    def check_ranges(cls, values: Mapping[str, Values]) -> None:
        problems, ends = [], cls._ends
        for key, value in values.items():
            if isinstance(value, float):  # NumPy is slow for one number
                (above, low), (below, high) = ends(key)
                if above(value, low) and below(value, high):
                    continue
            if not isinstance(value, str | list) and not np.all(inside := cls.in_range(key, value)):
                refused = np.asarray(value)[np.logical_not(inside)]
                allowed = cls.range_text(key) or "finite"
                problems.append(f"{key} reaches {refused[0]:g}, but must be {allowed}")
        if problems:
            raise InputError(*problems, code="bad-value")

    def with_values(self, values: Mapping[str, Values]) -> Self:
        """A copy with these numeric keys replaced by numbers or by arrays of one value a case."""
        self.check_ranges(values)
        table = self._updated(values)
        if problems := list(table.conflicts()):
            raise InputError(*problems, code="conflict")
        return table

    def _updated(self, values: GivenKeys) -> Self:
        """As `model_copy`, in a third of its time: a table is frozen and has no extra keys."""
        table, put = object.__new__(type(self)), object.__setattr__
        put(table, "__dict__", {**self.__dict__, **values})
        put(table, "__pydantic_fields_set__", {*self.__pydantic_fields_set__, *values})
        put(table, "__pydantic_extra__", None)
        put(table, "__pydantic_private__", self.__pydantic_private__)
        return table

    @field_validator("*", mode="wrap")
    @classmethod
    def _admit_deferred(cls, value: object, validate: ValidatorFunctionWrapHandler) -> object:
        if isinstance(value, Deferred):
            return value
        return validate(value.item() if isinstance(value, np.generic) else value)

    @model_validator(mode="after")
    def _refuse_conflicts(self) -> Self:
        if problems := list(self.conflicts()):
            raise InputError(*problems, code="conflict")
        return self
