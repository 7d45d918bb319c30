"""One short analysis need not wait for the compiler.

The kernels are plain Python too. One case takes about a second that way, and compiling takes
twenty. So a command that solves one case uses compiled code only where it is already there. The two
ways differ in rounding alone.
"""

import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar, cast

import numpy as np

from slidesim.core.jit import Function, kernel
from slidesim.core.kernel_cache import ONLY_IF_STORED, NotStored

Result = TypeVar("Result")

_BRIEF: ContextVar[bool] = ContextVar("brief", default=False)


class _Allowance:
    seconds = 6.0  # that a process may spend in Python before it compiles after all


class _NeedsCompiler(Exception):
    """Python raises an error where compiled code goes on with inf or NaN."""


def without_compiling(work: Callable[[], Result]) -> Result:
    """Do work that has no side effects, since it may have to be done again with compiled code."""
    token = _BRIEF.set(True)
    try:
        return work()
    except _NeedsCompiler:
        pass
    finally:
        _BRIEF.reset(token)
    return work()


def light_kernel(function: Function) -> Function:
    """A kernel that is quick enough in Python for one case."""
    compiled = kernel(function)

    def call(*arguments: Any) -> object:
        if not (_BRIEF.get() and _Allowance.seconds > 0):
            return compiled(*arguments)
        token = ONLY_IF_STORED.set(True)
        try:
            return compiled(*arguments)
        except NotStored:
            return _in_python(function, arguments)
        finally:
            ONLY_IF_STORED.reset(token)

    return cast(Function, call)


def _in_python(function: Callable[..., object], arguments: tuple[object, ...]) -> object:
    start = time.thread_time()
    try:
        with np.errstate(all="ignore"):
            return function(*arguments)
    except (ArithmeticError, ValueError):
        raise _NeedsCompiler from None
    finally:
        _Allowance.seconds -= time.thread_time() - start
