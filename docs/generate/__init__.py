"""The tables and figures of the manual that come from the code. `make docs` writes them again."""

import re
from pathlib import Path

from docs.generate import api, codes, commands, examples, keys, names, trust
from docs.generate.drawings import geometries, signs
from docs.generate.laws import belem, cheng, dong, fei_choo, laboratory
from docs.generate.rows import table

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
_MODULES = (
    *(api, codes, commands, examples, geometries, keys, names, signs, trust),
    *(dong, fei_choo, cheng, belem, laboratory),
)
TABLES = {name: rows for module in _MODULES for name, rows in getattr(module, "TABLES", {}).items()}
FIGURES = {
    name: draw for module in _MODULES for name, draw in getattr(module, "FIGURES", {}).items()
}

# A table stands between `<!-- NAME -->` and `<!-- end -->`.
PLACE = re.compile(r"<!-- ([\w-]+) -->\n(.*?)<!-- end -->", re.DOTALL)


def markdown(name):
    """A table gives its rows, and a longer part its own Markdown."""
    made = TABLES[name]()
    return made if isinstance(made, str) else table(made)


def refreshed(text):
    return PLACE.sub(lambda found: f"<!-- {found[1]} -->\n{markdown(found[1])}<!-- end -->", text)
