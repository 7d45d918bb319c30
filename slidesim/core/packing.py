"""Passing named parameters into a kernel, where any of them may differ from case to case."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload
from numba.np.unsafe.ndarray import to_fixed_tuple

from slidesim.core.jit import WITH_ARRAYS, formula
from slidesim.core.units import FloatArray, Values

Parameters = TypeVar("Parameters")

_NUMBERS = frozenset({float, np.float64, int, bool})


def are_numbers(columns: Iterable[object]) -> bool:
    """Whether none is an array. NumPy is slow for one number, so a single case goes round it."""
    return _NUMBERS.issuperset(map(type, columns))


def batch_of(cls: Callable[..., Parameters], *columns: Values) -> Parameters:
    """A tuple of floats that may hold arrays in their place, until `pack` takes it apart."""
    return cls(*columns)


def columns_of(parameters: object) -> tuple[Values, ...]:
    """The fields of a `NamedTuple` that are annotated `float`, and so may hold arrays."""
    return cast("tuple[Values, ...]", parameters)[: float_fields(parameters.__class__)]


def with_columns(parameters: Parameters, columns: Sequence[Values]) -> Parameters:
    """The other fields come last, and are shared by all cases."""
    return refilled(parameters, (*columns, *cast("tuple[object, ...]", parameters)[len(columns) :]))


def pack(parameters: Parameters) -> tuple[Parameters, FloatArray]:
    """Split a `NamedTuple` into a pattern and a table with one row a case, or one row for all."""
    fields, count = cast("tuple[Values, ...]", parameters), float_fields(parameters.__class__)
    return parameters.__class__(*(0.0,) * count, *fields[count:]), table_of(fields[:count])


def table_of(columns: Sequence[Values]) -> FloatArray:
    if are_numbers(columns) or not (shape := np.broadcast(*columns).shape):
        return np.fromiter(columns, np.float64, len(columns))[np.newaxis]
    table = np.empty((*shape, len(columns)))
    for index, column in enumerate(columns):
        table[:, index] = column
    return table


def record_type(*protocols: type) -> np.dtype[np.void]:
    """Rows of floats with these classes' fields, for what a kernel changes as it works."""
    fields = [(name, "f8") for one in protocols for name in one.__annotations__]
    return np.dtype((np.record, fields), align=True)


def count_cases(*tables: FloatArray) -> int:
    (count,) = set(map(len, tables)) - {1} or {1}
    return count


def blank(cls: type[Parameters]) -> Parameters:
    """The pattern of a `NamedTuple` that holds only floats."""
    return cls(*[0.0] * float_fields(cls))


def unpack(pattern: Parameters, table: FloatArray, case: int) -> Parameters:
    """The parameters of one case."""
    return with_columns(pattern, table[min(case, len(table) - 1)].tolist())


def float_fields(cls: type) -> int:
    return _float_fields(cls)


@cache
def _float_fields(cls: type) -> int:
    return sum(annotation is float for annotation in cls.__annotations__.values())


@overload(unpack, strict=False, jit_options=WITH_ARRAYS)  # type: ignore[untyped-decorator]
def _compiled_unpack(pattern: Any, table: object, case: object) -> Callable[..., object]:
    cls = pattern.instance_class
    count = sum(isinstance(field, numba.types.Float) for field in pattern.types)

    @formula
    def floats(table: FloatArray, case: int) -> Any:
        return to_fixed_tuple(table[min(case, len(table) - 1)], count)

    return lambda pattern, table, case: cls(*(floats(table, case) + pattern[count:]))


def refilled(pattern: Parameters, fields: tuple[object, ...]) -> Parameters:
    """A `NamedTuple` of the pattern's class, so that one kernel can serve several classes."""
    return pattern.__class__(*fields)


@overload(refilled, strict=False, jit_options=WITH_ARRAYS)  # type: ignore[untyped-decorator]
def _compiled_refilled(pattern: Any, fields: object) -> Callable[..., object]:
    cls = pattern.instance_class
    return lambda pattern, fields: cls(*fields)
