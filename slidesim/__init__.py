"""Seismic slope stability on rock joints that weaken as they slide.

The names in `__init__.pyi` are the public interface. Each is imported when it is first used, so
that the command line starts at once.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
