"""The tables and figures of `docs/verification-laws.md`: one module for each paper."""

import re
from pathlib import Path

from docs.verify_laws import belem, cheng, dong, fei_choo, laboratory

PAGE = Path(__file__).parents[1] / "verification-laws.md"
_MODULES = (dong, fei_choo, cheng, belem, laboratory)
TABLES = {name: rows for module in _MODULES for name, rows in module.TABLES.items()}
FIGURES = {name: draw for module in _MODULES for name, draw in module.FIGURES.items()}

# A table stands between `<!-- NAME -->` and `<!-- end -->`.
PLACE = re.compile(r"<!-- ([\w-]+) -->\n(.*?)<!-- end -->", re.DOTALL)


def markdown(name):
    header, *rows = (f"| {' | '.join(map(str, row))} |\n" for row in TABLES[name]())
    return "".join([header, "|---" * (header.count("|") - 1) + "|\n", *rows])
