"""A law that kernels call by its address, so that one compiled solver serves every law.

It also lets each surface of a wedge or a section follow a law of its own.
"""

import ctypes
import os
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core.ccallback import CFunc
from numba.extending import intrinsic, overload

from slidesim.core.jit import INNER, Class, callback, compiled_methods
from slidesim.core.packing import batch_of, blank, float_fields, pack, unpack
from slidesim.core.units import FloatArray
from slidesim.joints.state import Law, Wear

# After the address of its parameters, a law takes σn, the four numbers of `Wear` and the stage.
_NUMBERS = 6
_INLINED: set[type] = set()
_COSTLY: set[type] = set()
_Numbers = tuple[float, float, float, float, float, float]


@compiled_methods
class LinkedLaw(NamedTuple):
    """Addresses are below 2^53, so floats hold them exactly and they fit in a table of cases."""

    function: float
    parameters: float
    costly: float  # 1 if patches are to stand in for it

    def strength(self, normal_stress: float, wear: Wear, stage: int) -> float:
        cycle, forward, backward, travel = wear
        numbers = (float(normal_stress), cycle, forward, backward, travel, float(stage))
        return _call(int(self.function), int(self.parameters), numbers)


def inlined(kind: Class) -> Class:
    """Mark a law that costs less than a call, and so is worth a solver of its own."""
    _INLINED.add(kind)
    return kind


def costly(kind: Class) -> Class:
    """Mark a law that is slow, and smooth but for slight kinks, and so is worth patches."""
    _COSTLY.add(kind)
    return kind


def link(law: Law) -> tuple[LinkedLaw, FloatArray]:
    """The linked law, and the table that it points into, which must outlive its use."""
    table = pack(law)[1]
    rows = table.ctypes.data + np.arange(len(table)) * float(table.strides[0])
    address, patches = _compiled(law.__class__).address or 0, law.__class__ in _COSTLY
    own = rows if len(table) > 1 else rows[0]
    return batch_of(LinkedLaw, float(address), own, float(patches)), table


def link_if_apt(law: Law) -> tuple[Law, FloatArray | None]:
    """A law stays in the solver if it costs less than a call, or if it holds arrays."""
    kind = law.__class__
    holds_arrays = float_fields(kind) < len(kind.__annotations__)
    if kind in _INLINED or holds_arrays or os.environ.get("NUMBA_DISABLE_JIT") == "1":
        return law, None
    return link(law)


@cache
def _compiled(kind: type[Law]) -> "CFunc[Callable[..., float]]":
    pattern, shape = blank(kind), (1, float_fields(kind))

    def strength(
        parameters: object,
        stress: float,
        cycle: float,
        forward: float,
        backward: float,
        travel: float,
        stage: float,
    ) -> float:
        law: Law = unpack(pattern, numba.carray(parameters, shape), 0)
        return law.strength(stress, Wear(cycle, forward, backward, travel), int(stage))

    return callback(strength, _NUMBERS, kind)


def _call(function: int, parameters: int, numbers: _Numbers) -> float:
    return float(_at_address(function)(parameters, *numbers))


@cache
def _at_address(function: int) -> Callable[..., float]:
    double = ctypes.c_double
    return ctypes.CFUNCTYPE(double, ctypes.c_void_p, *[double] * _NUMBERS)(function)


@intrinsic  # type: ignore[untyped-decorator]
def _machine_call(_: object, function: object, parameters: object, numbers: object) -> object:
    def code(
        context: object, builder: ir.IRBuilder, signature: object, arguments: list[object]
    ) -> object:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double.as_pointer(), *[double] * _NUMBERS])
        values = [builder.extract_value(arguments[2], index) for index in range(_NUMBERS)]
        row = builder.inttoptr(arguments[1], double.as_pointer())
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), [row, *values])

    floats = numba.types.UniTuple(numba.float64, _NUMBERS)
    return numba.float64(numba.int64, numba.int64, floats), code


@overload(_call, jit_options=INNER, strict=False)  # type: ignore[untyped-decorator]
def _compiled_call(function: object, parameters: object, numbers: object) -> Callable[..., object]:
    return lambda function, parameters, numbers: _machine_call(function, parameters, numbers)
