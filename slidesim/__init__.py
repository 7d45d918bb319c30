"""Seismic slope stability on rock joints that weaken as they slide.

The names in `__all__` are the public interface. Each is imported when it is first used, so that
the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from slidesim.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        # The import system asks for subpackages here before it looks for their files.
        if name == "__all__" or not (name.startswith("_") or _is_module(name)):
            api = import_module("slidesim.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module 'slidesim' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*import_module("slidesim.api").__all__, "__version__"]

    def _is_module(name: str) -> bool:
        from importlib.util import find_spec

        return name.isidentifier() and find_spec(f"slidesim.{name}") is not None
