"""Formulas are left as they are until a kernel has taken them all in.

Numba would optimise each one and make machine code of it, and do that again in every formula that
calls it. Nothing runs that code: only the kernel's own copy counts.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NoMachineCode:
    """A code generator that has no address to store a formula's Python environment at."""

    def __init__(self, codegen: object) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> object:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: object) -> None:
        pass


class _DeferredLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: object) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class DeferredCompiler(Compiler):  # type: ignore[misc]
    """For a function that only compiled code calls, and that touches no Python object."""

    def compile_extra(self, function: Any) -> object:
        codegen = _NoMachineCode(self.state.targetctx.codegen())
        self.state.library = _DeferredLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)
