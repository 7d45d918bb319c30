"""Formulas are left as they are until a kernel has taken them all in.

Numba would optimise each one and make machine code of it, and do that again in every formula that
calls it. Nothing runs that code: only the kernel's own copy counts. Here the kernel is optimised
once and as a whole, which is both quicker and gives faster code.
"""

from typing import Any

from llvmlite.binding import Linkage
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


class _WholeLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Nothing outside calls the kernel's formulas, so LLVM may change their arguments."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and function.name.startswith("_ZN"):
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> object:
        self.state.library = _WholeLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)
