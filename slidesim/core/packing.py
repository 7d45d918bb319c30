"""Passing named parameters into a kernel, where any of them may differ from case to case."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import overload
from numba.np.unsafe.ndarray import to_fixed_tuple

from slidesim.core.jit import formula
from slidesim.core.units import FloatArray, Values

Parameters = TypeVar("Parameters")


def batch_of(cls: Callable[..., Parameters], *columns: Values) -> Parameters:
    """A tuple of floats that may hold arrays in their place, until `pack` takes it apart."""
    return cls(*columns)


def pack(parameters: Any) -> tuple[Any, FloatArray]:
    """Split a `NamedTuple` into a pattern and a table with one row a case, or one row for all.

    Fields annotated `float` may hold arrays. Any others come last, and are shared by all cases.
    """
    count = float_fields(parameters.__class__)
    table = table_of(parameters[:count])
    return type(parameters)(*[0.0] * count, *parameters[count:]), table


def table_of(columns: Sequence[Any]) -> FloatArray:
    shape = np.broadcast(*columns).shape
    if not shape:
        return np.array([columns], dtype=np.float64)
    table = np.empty((*shape, len(columns)))
    for index, column in enumerate(columns):
        table[:, index] = column
    return table


def count_cases(*tables: FloatArray) -> int:
    (count,) = {len(table) for table in tables} - {1} or {1}
    return count


def blank(cls: Any) -> Any:
    """The pattern of a `NamedTuple` that holds only floats."""
    return cls(*[0.0] * float_fields(cls))


def unpack(pattern: Parameters, table: FloatArray, case: int) -> Parameters:
    """The parameters of one case."""
    fields: Any = pattern
    row = table[min(case, len(table) - 1)]
    unpacked: Parameters = fields._make([*row, *fields[len(row) :]])
    return unpacked


@cache
def float_fields(cls: Any) -> int:
    return sum(annotation is float for annotation in cls.__annotations__.values())


@overload(unpack)  # type: ignore[untyped-decorator]
def _compiled_unpack(pattern: Any, table: Any, case: Any) -> Any:
    cls = pattern.instance_class
    count = sum(isinstance(field, numba.types.Float) for field in pattern.types)

    @formula
    def floats(table: Any, case: Any) -> Any:
        return to_fixed_tuple(table[min(case, len(table) - 1)], count)

    def implementation(pattern: Any, table: Any, case: Any) -> Any:
        return cls(*(floats(table, case) + pattern[count:]))

    return implementation


def refilled(pattern: Parameters, fields: tuple[object, ...]) -> Parameters:
    """A `NamedTuple` of the pattern's class, so that one kernel can serve several classes."""
    return type(pattern)(*fields)


@overload(refilled, strict=False)  # type: ignore[untyped-decorator]
def _compiled_refilled(pattern: Any, fields: object) -> Callable[..., object]:
    cls = pattern.instance_class
    return lambda pattern, fields: cls(*fields)
