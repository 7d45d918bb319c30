"""Scores with their intervals, and the fitted probability of failure."""

import math

import numpy as np
import pytest

import slidesim
from slidesim import InputError, inventory_fit, inventory_score
from slidesim.present.report.inventory import inventory_sections
from tests.analyses.map.samples import hillside, mapped, raster
from tests.support import SCENARIOS

SHAPE = (240, 240)


@pytest.fixture
def with_slips(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    layers = {"dem": None, "slope": raster("s.tif", np.full(SHAPE, 5.0)), "slope_units": "degrees"}
    raster("dem.tif", hillside())
    blank = mapped(layers | {"pga_g": 0.1, "regression": "jibson_2007_pga"})
    layer = blank["permanent_displacement"]
    return lambda cm: blank.assign(permanent_displacement=layer.copy(data=np.float32(cm / 100)))


def marks(slid):
    return raster("slides.tif", slid.astype(np.uint8))


def test_the_interval_is_hanley_and_mcneils_for_independent_cells_and_wider_for_patches(with_slips):
    rng = np.random.default_rng(0)
    widths = []
    for patch in (1, 10):
        slid, noise = (
            np.kron(draw((240 // patch,) * 2), np.ones((patch, patch)))
            for draw in (lambda shape: rng.random(shape) < 0.2, rng.standard_normal)
        )
        score = inventory_score(with_slips(np.exp(noise + slid)), marks(slid))
        low, high = score["area_interval"].values
        assert low < 0.760 < high  # Φ(1 / √2)
        widths.append(high - low)
    # Hanley & McNeil (1982), for the number of independent places.
    a, p, n = 0.76, 0.2 * 240**2, 0.8 * 240**2
    variance = a * (1 - a) + (p - 1) * (a / (2 - a) - a**2) + (n - 1) * (2 * a**2 / (1 + a) - a**2)
    width = 2 * 1.96 * math.sqrt(variance / (p * n))
    assert widths == pytest.approx([width, 10 * width], rel=0.25)


def test_a_tie_counts_as_half_in_the_interval_too(with_slips):
    slid = np.random.default_rng(3).random(SHAPE) < 0.01
    score = inventory_score(with_slips(np.zeros(SHAPE)), marks(slid))
    assert [score["area_under_curve"], *score["area_interval"]] == pytest.approx([0.5] * 3)


def test_the_fit_gives_back_the_curve_that_made_the_landslides(with_slips):
    rng = np.random.default_rng(1)
    slips = 10 ** rng.uniform(-1, 2.5, SHAPE)
    slips[:, :20], slips[:, -10:] = 0, np.inf
    chance = np.select([slips == 0, slips > 1e9], [0.01, 0.9], 0.6 * -np.expm1(-0.02 * slips**1.2))
    slid = rng.random(SHAPE) < chance
    fit = inventory_fit(with_slips(slips), marks(slid))
    assert (fit.m, fit.b) == pytest.approx((0.6, 1.2), rel=0.04)
    assert fit.a == pytest.approx(0.02, rel=0.1)
    assert fit.share_at_rest == pytest.approx(slid[:, :20].mean())
    assert fit.share_of_collapses == pytest.approx(slid[:, -10:].mean())
    best = 1 - np.mean((chance - slid) ** 2) / slid.var()
    assert fit.skill == pytest.approx(best, abs=0.01)
    assert fit.expected == pytest.approx(slid.sum(), rel=0.02)
    assert fit.northridge_skill < fit.skill - 0.05


def test_a_fit_is_scored_only_on_ground_that_it_has_not_seen(with_slips):
    """Every collapse lies in one block and holds a landslide, which no other block can teach."""
    slid = np.random.default_rng(2).random(SHAPE) < 0.002
    slips = np.full(SHAPE, 5.0)
    slid[:20, :20], slips[:20, :20] = True, np.inf
    fit = inventory_fit(with_slips(slips), marks(slid))
    assert fit.share_of_collapses == 1
    assert abs(fit.skill) < 0.05  # it would be 0.78 on the ground that it was fitted to


def test_a_few_landslides_get_a_score_but_no_interval_and_no_fit(with_slips, tmp_path):
    slid = np.zeros(SHAPE)
    slid[5:7, 5:7] = 1
    result = with_slips(1 + slid)
    with pytest.raises(InputError, match="in 4 of the cells"):
        inventory_fit(result, marks(slid))
    scores, fit = inventory_sections(result, tmp_path / "slides.tif", None, None)
    assert scores.numbers["scores"]["permanent_displacement"] == 1
    assert set(scores.numbers["score_intervals"].values()) == {None}
    assert ("no interval" in scores.text, fit.numbers) == (True, {"failure_fit": None})


def test_loma_prieta(reference):
    file = SCENARIOS / "field" / "loma-prieta.toml"
    given = slidesim.load_scenario(file).document()
    keys = ("map.slope", "map.shakemap", "joint.friction_deg", "joint.cohesion_kpa")
    files = {k: str(reference / "maps" / given[k.split(".")[0]][k.split(".")[1]]) for k in keys}
    slides = reference / "field" / "loma-prieta-1989-landslides.csv"

    result = slidesim.displacement_map(slidesim.load_scenario(file, files))
    scores, fit = inventory_sections(result, slides, None, None)
    expected = {"permanent_displacement": 0.921, "terrain_slope": 0.646, "pga": 0.936}
    assert scores.numbers["scores"] == pytest.approx(expected, abs=0.005)
    assert int((result["status"] >= 0).sum()) == 172_336
    assert "beats slope alone" in scores.text
    assert "beats PGA" not in scores.text
    assert fit.numbers["failure_fit"]["skill"] > 0

    files["map.regression"] = "jibson_2007_pga"
    result = slidesim.displacement_map(slidesim.load_scenario(file, files))
    assert inventory_score(result, slides).area_under_curve == pytest.approx(0.917, abs=0.005)
