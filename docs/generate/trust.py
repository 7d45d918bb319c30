"""The default steps of a sensitivity, its chart, and the figure of Tsaoling."""

import os
from pathlib import Path

import slidesim
from docs.generate.examples import DEMO, SCENARIOS, figure
from slidesim.analyses.sensitivity.steps import SHAKING, STEPS, WATER_TABLE
from slidesim.results.fields import key_units


def default_steps():
    yield ["Input", "Step"]
    yield ["The scale of the shaking", SHAKING.text("")]
    keys_of = {}
    for key, step in STEPS.items():
        keys_of.setdefault(step.text(key_units(key)[1]), []).append(f"`{key}`")
    yield from ([", ".join(keys), text] for text, keys in sorted(keys_of.items()))
    yield ["The height of `water_table`", WATER_TABLE.text("m")]


def tsaoling():
    folder = Path(os.environ["SLIDESIM_REFERENCE_DATA"]).resolve() / "field"
    roles = {"north": "N", "east": "E", "vertical": "V"}
    keys = {f"motion.{r}": str(folder / f"chi-chi-1999-chy080-{c}.AT2") for r, c in roles.items()}
    scenario = slidesim.load_scenario(SCENARIOS / "field" / "tsaoling.toml", keys)
    return slidesim.plot(slidesim.run(scenario))["history"]


TABLES = {"default-steps": default_steps}
FIGURES = {"tornado": figure(slidesim.sensitivity, DEMO.name, "tornado")}
if os.environ.get("SLIDESIM_REFERENCE_DATA"):  # the record is not ours to ship
    FIGURES["tsaoling"] = tsaoling
