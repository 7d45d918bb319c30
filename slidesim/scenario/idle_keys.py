"""Keys and tables of a scenario that have no effect, given its other keys or the analysis."""

from collections.abc import Iterator, Sequence

from slidesim.core.cautions import Caution
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.shaking import Shaking

# The tables that each analysis reads, besides those of a case.
_OWN_TABLES = {"sweep": ("sweep", "sensitivity", "threshold"), "map": ("map",), "test": ()}


def idle_keys(scenario: Scenario, shakings: Sequence[Shaking]) -> Iterator[Caution]:
    """Those that depend on the values of a case."""
    slope, analysis = scenario.given_slope, scenario.analysis
    varied = scenario.sweep.vary if scenario.sweep else {}
    if not (analysis.flexible or "analysis.method" in varied) and (keys := slope.mass_keys_given()):
        yield Caution(
            "idle-key",
            f"The mass is analysed as rigid, which does not use {', '.join(keys)}. "
            'Choose method = "decoupled" for a flexible mass.',
            key=keys[0],
        )
    if not slope.surface_names():
        for key in ("seismic_coefficient", "model_range"):
            yield from analysis.idle(key, "on a slope with no joint")
    single = shakings and not any(shaking.oriented for shaking in shakings)
    if single and analysis.sliding == "free":
        yield Caution(
            "idle-key",
            'sliding = "free" has no effect with a single component, which shakes nothing along '
            "the strike. Give both horizontals.",
            key="sliding",
        )
    needed = slope.default_of("dip_direction_deg") is not None
    if single and scenario.map is None and not needed:
        yield from slope.idle(
            "dip_direction_deg",
            "with a single component, which is applied down the dip whatever its azimuth. Give "
            "both horizontals to use it",
        )
    for motion in scenario.motions:
        if motion.highpass_hz is None and motion.lowpass_hz is None:
            yield from motion.idle("filter_order", "without highpass_hz or lowpass_hz")
        if not motion.use_vertical and "motion.use_vertical" not in varied:
            yield from motion.idle("vertical", "with use_vertical = false")


def idle_tables(scenario: Scenario, kind: str) -> Iterator[Caution]:
    """Those that this kind of analysis does not read."""
    for table, readers in _OWN_TABLES.items():
        if getattr(scenario, table) is not None and kind not in readers:
            yield Caution(
                "idle-table", f"The [{table}] table has no effect in a {kind}.", key=table
            )
    if scenario.selection is not None and not (scenario.sweep and kind in _OWN_TABLES["sweep"]):
        text = f"The [selection] table has no effect in a {kind}: `slidesim select` reads it."
        yield Caution("idle-table", text, key="selection")
    if kind == "run" and not scenario.motions:
        for key in ("runout_m", "estimates", "model_range"):
            yield from scenario.analysis.idle(key, "without a [motion] table")
    if kind != "run":
        yield from scenario.analysis.idle("model_range", f"in a {kind}: it is for a run")
    if kind in ("sensitivity", "threshold"):
        yield from scenario.analysis.idle("estimates", f"in a {kind}: a run or a suite shows them")
    if kind not in ("map", "sweep") and not scenario.analysis.estimates:
        yield from scenario.analysis.idle("magnitude", "without analysis.estimates")
