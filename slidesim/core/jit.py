"""Compilation with numba: formulas, the methods of parameter tuples, and kernels."""

import inspect
import typing
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, Protocol, TypeVar, cast

import numba
from llvmlite import ir
from llvmlite.ir import IRBuilder
from numba.core import cgutils
from numba.core.ccallback import CFunc
from numba.extending import intrinsic, overload, overload_method, register_jitable

from slidesim.core.deferred import DeferredCompiler, KernelCompiler
from slidesim.core.kernel_cache import KernelCache
from slidesim.core.units import IntArray, Values

Function = TypeVar("Function", bound=Callable[..., object])
Class = TypeVar("Class", bound=type)

# Division follows IEEE, as in NumPy: kernels rely on inf, and skip the check for zero.
# A product and a sum may be rounded once, as one instruction.
_ARITHMETIC = {"error_model": "numpy", "fastmath": {"contract"}}
OPTIONS: dict[str, Any] = {**_ARITHMETIC, "no_cfunc_wrapper": True}
# For what only compiled code calls. To return an array, a function must count references.
WITH_ARRAYS: dict[str, Any] = {**OPTIONS, "pipeline_class": DeferredCompiler}
INNER: dict[str, Any] = {**WITH_ARRAYS, "_nrt": False}


def formula(function: Function) -> Function:
    """A plain Python function that kernels can call too.

    It counts no references, since threads that count the same array hold each other up. So it
    must neither make an array nor return one.
    """
    return cast(Function, register_jitable(**INNER)(function))


def inline_formula(function: Function) -> Function:
    """A formula that is too long for the compiler to copy into its callers unasked."""
    return cast(Function, register_jitable(**INNER, forceinline=True)(function))


class Elementwise(Protocol):
    @typing.overload
    def __call__(self, *numbers: float) -> float: ...
    @typing.overload
    def __call__(self, *numbers: Values) -> Values: ...


def array_formula(function: Callable[..., Values]) -> Elementwise:
    """A formula with NumPy's functions and no branches, which also takes arrays from Python."""
    return cast(Elementwise, formula(function))


def array_builder(function: Function) -> Function:
    """Like a formula, but it counts references, and so may make and return arrays."""
    return cast(Function, register_jitable(**OPTIONS)(function))


def compiled_methods(cls: Class) -> Class:
    """Let kernels call the methods of this `NamedTuple`.

    Kernels then dispatch on the tuple's class. Unlike passing a function, that can be cached.
    Methods of the same name must take the same arguments, by position.
    """
    for name, member in vars(cls).items():
        if inspect.isfunction(member) and not name.startswith("_"):
            _dispatch_on_class(name, tuple(inspect.signature(member).parameters))
    return cls


@cache
def _dispatch_on_class(name: str, arguments: tuple[str, ...]) -> None:
    def implementation(*types: Any) -> object:
        return getattr(types[0].instance_class, name, None)

    # Numba binds a call by the signature that this function shows.
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature([inspect.Parameter(argument, kind) for argument in arguments])
    vars(implementation)["__signature__"] = signature
    register = overload_method(
        numba.types.BaseNamedTuple,
        name,
        strict=False,
        jit_options=INNER | {"forceinline": name == "strength"},
    )
    register(implementation)


def fetch_and_add(counter: IntArray, amount: int) -> int:
    """Add to `counter[0]`, an int64, and return what it was. In a kernel this is atomic."""
    counter[0] += amount
    return int(counter[0]) - amount


@intrinsic  # type: ignore[untyped-decorator]
def _atomic_add(_: object, counter: Any, amount: object) -> object:
    def code(context: Any, builder: IRBuilder, signature: Any, arguments: list[object]) -> object:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw("add", array.data, arguments[1], "monotonic")

    return numba.int64(counter, numba.int64), code


@overload(fetch_and_add, jit_options=INNER, strict=False)  # type: ignore[untyped-decorator]
def _compiled_fetch_and_add(counter: object, amount: object) -> Callable[..., object]:
    return lambda counter, amount: _atomic_add(counter, amount)


def likely(condition: bool) -> bool:
    """Tell the compiler to lay the code out for the case that this is true."""
    return condition


@intrinsic  # type: ignore[untyped-decorator]
def _expect(_: object, condition: object) -> object:
    def code(context: Any, builder: IRBuilder, signature: Any, arguments: list[object]) -> object:
        bit = ir.IntType(1)
        kind = ir.FunctionType(bit, [bit, bit])
        expect = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.i1")
        return builder.call(expect, [arguments[0], bit(1)])

    return numba.boolean(numba.boolean), code


@overload(likely, jit_options=INNER, strict=False, inline="always")  # type: ignore[untyped-decorator]
def _compiled_likely(condition: object) -> Callable[..., object]:
    return lambda condition: _expect(condition)


def kernel(function: Function) -> Function:
    """Compile an entry point from Python. It is cached, and releases the GIL."""
    compiled = numba.njit(nogil=True, pipeline_class=KernelCompiler, **OPTIONS)(function)
    if compiled is not function:  # it is with NUMBA_DISABLE_JIT
        compiled._cache = KernelCache(cast(FunctionType, function))
    return cast(Function, compiled)


def callback(
    function: Callable[..., float], numbers: int, made_for: type
) -> "CFunc[Callable[..., float]]":
    """Compile a C function of a pointer and so many floats. It is cached for one class."""
    arguments = (numba.types.CPointer(numba.float64), *[numba.float64] * numbers)
    compiled = CFunc(function, (arguments, numba.float64), {}, dict(_ARITHMETIC), KernelCompiler)
    vars(compiled)["_cache"] = KernelCache(cast(FunctionType, function), made_for)
    compiled.compile()
    return compiled
