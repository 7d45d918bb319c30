"""Compiled kernels on disk, stored so that no entry can be stale, half written or mistaken.

Numba's own cache numbers its files and lists them in an index. Two processes that compile at once
can take the same number, and one law then runs another's code. Here a file is named after all that
its code depends on, and holds a checksum of that name and its contents. There is no index.
"""

import hashlib
import itertools
import os
import pickle
import secrets
import sys
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import bytecode, caching, compiler, serialize

_PACKAGE = Path(__file__).parents[1]
# What any kernel may call, besides its own subpackage.
_SHARED_SOURCES = ("core/*.py", "joints/**/*.py", "geometry/**/*.py")
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")

ONLY_IF_STORED: ContextVar[bool] = ContextVar("only_if_stored", default=False)


class NotStored(Exception):
    """A kernel would have to be compiled, and its caller has asked not to wait for that."""


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One kernel's entries. With nowhere to write, each process compiles for itself."""

    def __init__(self, kernel: FunctionType, *made_for: type) -> None:
        self._classes = made_for
        self._kernel = f"{kernel.__module__}.{kernel.__qualname__}"
        self._folder = _folder_of(kernel.__module__.split(".")[1])

    def load_overload(self, signature: object, context: Any) -> object:
        if (found := self._stored(signature, context)) is None and ONLY_IF_STORED.get():
            raise NotStored
        return found

    def _stored(self, signature: object, context: Any) -> object:
        context.refresh()
        if (file := self._file(signature, context.codegen())) is None:
            return None
        try:
            stored = file.read_bytes()
        except OSError:
            return None
        checksum, code = stored[:32], stored[32:]
        if checksum != _checksum(file, code):
            return None  # it is compiled again, and replaced
        return compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: object, compiled: Any) -> None:
        file = self._file(signature, compiled.codegen)
        if file is None or compiled.library.has_dynamic_globals:
            return
        code = serialize.dumps(compiled._reduce())
        draft = file.with_suffix(f".{secrets.token_hex(4)}")
        with suppress(OSError):
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(_checksum(file, code) + code)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, signature: object, codegen: Any) -> Path | None:
        """None for a law from outside the package, since an edit to it would go unnoticed."""
        kinds = (*self._classes, *_classes_in(getattr(signature, "args", signature)))
        classes = [f"{cls.__module__}.{cls.__qualname__}" for cls in kinds]
        if not all(name.startswith(f"{_PACKAGE.name}.") for name in classes):
            return None
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        key = (self._kernel, signature, classes, codegen.magic_tuple(), versions, settings)
        return self._folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.kernel"


def _classes_in(types: object) -> Iterator[type]:
    for one in types if isinstance(types, tuple) else ():
        if isinstance(one, numba.types.BaseNamedTuple):
            yield one.instance_class
        if isinstance(one, numba.types.BaseTuple):
            yield from _classes_in(one.types)


def _checksum(file: Path, code: bytes) -> bytes:
    return hashlib.sha256(f"{file.parent.name}/{file.name}".encode() + code).digest()


@cache
def _folder_of(subpackage: str) -> Path:
    """A folder named after every source that the subpackage's kernels can call."""
    patterns = (*_SHARED_SOURCES, f"{subpackage}/**/*.py")
    sources = sorted({path for pattern in patterns for path in _PACKAGE.glob(pattern)})
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    return cache_root() / f"{subpackage}-{digest.hexdigest()[:16]}"


def cache_root() -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("slidesim", False)
    return Path(root).absolute()


def _number_functions_uniquely() -> None:
    """Numba tells compiled functions of one name apart by a number that starts at 1.

    Kernels from two processes could then share a symbol for different code, and be linked wrongly
    by a third process that loads both.
    """
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(56))


_number_functions_uniquely()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_number_functions_uniquely)
