"""Run every `bench_NAME.py`, or the ones named."""

import os
import pkgutil
import platform
import sys
from importlib import import_module

import benchmarks

if __name__ == "__main__":
    modules = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    names = [name.removeprefix("bench_") for name in modules if name.startswith("bench_")]
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or names:
        module = import_module(f"benchmarks.bench_{name}")
        print(f"\n{module.__doc__.splitlines()[0]}", flush=True)
        module.main()
