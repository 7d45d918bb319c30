"""Results of the example scenarios that the manual quotes."""

from pathlib import Path

import slidesim
from slidesim.present.run_summary import outcome_summary, slip_text, worse_baseline, worse_polarity

SCENARIOS = Path(__file__).parents[2] / "scenarios"
DEMO = SCENARIOS / "bedding-landslide.toml"
KOBE = {
    "motion.file": "../records/kobe-1995-tak-090.csv",
    "motion.inventory": None,
    "motion.scale_to_pga_g": 0.35,
}
SHAKINGS = {"Ridgecrest, as recorded": {}, "Kobe TAK at 0.35 g": KOBE}
CHOICES = {
    "The defaults: `travel`, γr = 0.9, a = 25 s/mm": {},
    '`cycle_count = "episode"`': {"joint.cycle_count": "episode"},
    "`cycle_travel_mm = 20`": {"joint.cycle_travel_mm": 20},
    "`cycle_travel_mm = 160`": {"joint.cycle_travel_mm": 160},
    "`rate_floor = 1`: no velocity factor": {"joint.rate_floor": 1},
    "`rate_floor = 0.8`": {"joint.rate_floor": 0.8},
    "`rate_decay_s_per_mm = 0.025`: a read as 25 s/m": {"joint.rate_decay_s_per_mm": 0.025},
    "`residual_friction_deg = 25`, from 27": {"joint.residual_friction_deg": 25},
    "`jrc = 4`, from 6": {"joint.jrc": 4},
    '`law = "barton-bandis"` on the same 31°': {
        "joint.law": "barton-bandis",
        "joint.residual_friction_deg": 31,
    },
}


def result(overrides):
    return slidesim.run(slidesim.load_scenario(DEMO, overrides))


def outcome(overrides):
    return outcome_summary(worse_polarity(result(overrides)))


def sensitivity():
    yield ["Choice", *SHAKINGS]
    for name, keys in CHOICES.items():
        yield [name, *(slip_text(outcome(motion | keys)) for motion in SHAKINGS.values())]
    for name in ("peak", "residual"):
        slips = (slip_text(worse_baseline(result(motion), name)) for motion in SHAKINGS.values())
        yield [f"Constant {name} strength", *slips]


def figure(function, scenario, name):
    return lambda: slidesim.plot(function(slidesim.load_scenario(SCENARIOS / scenario)))[name]


TABLES = {"sensitivity": sensitivity}
FIGURES = {
    "demo": figure(slidesim.run, DEMO.name, "history"),
    "fragility": figure(slidesim.sweep, "sweep-fragility.toml", "fragility"),
}
