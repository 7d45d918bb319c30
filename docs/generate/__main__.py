"""Write the manual's generated tables and figures, and the scenario schema.

With arguments, only the pages and figures whose names start with one of them are written.
"""

import json
import sys

from docs.generate import FIGURES, PAGES, ROOT, refreshed
from slidesim.present.figures.style import styled
from slidesim.scenario.schema import scenario_schema

if __name__ == "__main__":
    wanted = tuple(sys.argv[1:]) or ""
    for page in PAGES:
        if page.stem.startswith(wanted):
            page.write_text(refreshed(page.read_text("utf-8")), "utf-8", newline="\n")
    for name, draw in FIGURES.items():
        if name.startswith(wanted):
            with styled():
                draw().savefig(ROOT / "docs" / "images" / f"{name}.png", dpi=90)
    schema = json.dumps(scenario_schema(), indent=2)
    (ROOT / "scenarios" / "scenario.schema.json").write_text(f"{schema}\n", "utf-8", newline="\n")
