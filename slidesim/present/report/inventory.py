"""A map against mapped landslides: its scores, and the fitted probability of failure."""

import math
from pathlib import Path

import xarray as xr

from slidesim.core.errors import InputError
from slidesim.present.figures.failure_curve import failure_curve_figure
from slidesim.present.figures.map import roc_figure
from slidesim.present.map_summary import score_finding
from slidesim.present.report.contents import Section
from slidesim.results.failure_curve import fitted_curve
from slidesim.results.inventory import interval, inventory_scores
from slidesim.results.inventory_blocks import FEWEST_BLOCKS, PREDICTORS, Evidence

_WORDS = dict(zip(PREDICTORS, ("displacement", "slope alone", "PGA alone"), strict=True))
_COUNTS = ("landslides", "stable", "left_out", "blocks", "blocks_with_landslides", "block_km")
_FIT = "Probability of failure, fitted to the inventory"


def inventory_sections(
    dataset: xr.Dataset, inventory: Path, crs: str | int | None, layer: str | None
) -> list[Section]:
    names = [name for name in PREDICTORS if name in dataset]
    evidence = Evidence(dataset, inventory, names, crs, layer)
    return [_scores(inventory_scores(evidence)), _fit(evidence)]


def _scores(scores: list[xr.Dataset]) -> Section:
    own, by_name = scores[0], {score.attrs["by"]: score for score in scores}
    areas = {name: float(score["area_under_curve"]) for name, score in by_name.items()}
    text = (
        f"{score_finding(own)} On the same cells, the terrain's slope alone gives "
        f"{areas['terrain_slope']:.3f}"
    )
    text += f", and the PGA alone {areas['pga']:.3f}." if "pga" in areas else "."
    spans, leads = dict[str, list[float]](), dict[str, list[float]]()
    blocks = f"{int(own['blocks'])} blocks of ground, {float(own['block_km']):.2g} km wide"
    if int(own["blocks_with_landslides"]) < FEWEST_BLOCKS:
        text += (
            f" There is no interval: the landslides lie in {int(own['blocks_with_landslides'])} of "
            f"the {blocks}, and resampling needs {FEWEST_BLOCKS}."
        )
    else:
        spans = {name: score["area_interval"].values.tolist() for name, score in by_name.items()}
        leads = {
            score.attrs["by"]: interval(
                own["resampled_area"].values - score["resampled_area"].values
            ).tolist()
            for score in scores[1:]
        }
        listed = ", ".join(f"{_span(span)} for {_WORDS[name]}" for name, span in spans.items())
        verdicts = " and ".join(f"{_verdict(*lead)} {_WORDS[n]}" for n, lead in leads.items())
        text += f" Resampling {blocks}, gives 95 % intervals of {listed}. The map {verdicts}."
    rows = [
        [_WORDS[name], f"{area:.3f}", _span(spans.get(name)), _span(leads.get(name), "+")]
        for name, area in areas.items()
    ]
    header = ["Ranked by", "Area under the curve", "95 % interval", "The map's lead, 95 %"]
    numbers = {
        "scores": dict.fromkeys(PREDICTORS) | areas,
        "score_intervals": dict.fromkeys(PREDICTORS) | spans,
        "score_leads": dict.fromkeys(PREDICTORS[1:]) | leads,
        "inventory": {name: own[name].item() for name in _COUNTS},
    }
    figures = {"roc": roc_figure(*scores)}
    return Section("Score against the inventory", text, [(header, rows)], figures, numbers)


def _span(ends: list[float] | None, sign: str = "") -> str:
    return " to ".join(f"{end:{sign}.3f}" for end in ends or ())


def _verdict(least: float, greatest: float) -> str:
    return "beats" if least > 0 else "is worse than" if greatest < 0 else "does not clearly beat"


def _fit(evidence: Evidence) -> Section:
    try:
        fit = fitted_curve(evidence)
    except InputError as error:
        text = f"No probability of failure is fitted: {error}."
        return Section(_FIT, text, numbers={"failure_fit": None})
    found = {str(name): float(value) for name, value in fit.items() if not value.ndim}
    text = (
        f"A cell that slides D cm holds a landslide with a probability of {found['m']:.3g} "
        f"(1 − exp(−{found['a']:.3g} D^{found['b']:.3g}))."
    )
    for name, kind in (("share_at_rest", "stay at rest"), ("share_of_collapses", "collapse")):
        if not math.isnan(found[name]):
            text += f" Of the cells that {kind}, {100 * found[name]:.2g} % hold one."
    if math.isnan(found["skill"]):
        text += " The landslides lie too close together to try the fit on unseen ground."
    else:
        text += (
            " With each fifth of the ground predicted from the rest, the fit expects "
            f"{found['expected']:,.0f} cells with a landslide, where there are "
            f"{int(fit['landslides'].sum()):,}. Its Brier skill there is {found['skill']:.3f}, "
            f"and that of the Northridge curve {found['northridge_skill']:.3f}: 0 is as good as "
            "one probability everywhere, and 1 is perfect."
        )
    text += " The fit holds only for this size of cell and these strengths."
    if evidence.stable_is_marked:
        text += " It is a share of the places that the inventory marks, which may be a sample."
    numbers = {name: None if math.isnan(value) else value for name, value in found.items()}
    return Section(_FIT, text, (), {"fit": failure_curve_figure(fit)}, {"failure_fit": numbers})
