"""What `run` and `report` show of softening, free sliding, run-on, wedges and sections."""

import html
import math
from pathlib import Path

import pytest

import slidesim
from slidesim.present.figures.run import figures
from slidesim.present.report.method import method_of
from tests.cases import JOINTS, G, noise, run
from tests.support import SCENARIOS, assert_follows_cf

SHORT = {"motion.trim_end_s": 22}


def example(name, overrides=None):
    return slidesim.run(slidesim.load_scenario(SCENARIOS / f"{name}.toml", overrides))


def test_statics_alone_are_those_of_hoek_and_bray(cli):
    found = cli("run", SCENARIOS / "statics.toml", "--json", "--no-plots", "--out", "o").json
    assert found["results"] == []
    assert found["static_factor_of_safety"] == pytest.approx(1.9733, rel=1e-4)
    assert 1 < found["pseudostatic_factor_of_safety"] < 1.9733
    assert found["mass"]["volume_m3"] == pytest.approx(6509, rel=1e-4)
    assert found["mass"]["line_trend_deg"] == pytest.approx(157.7, abs=0.05)
    assert_follows_cf(Path("o/result.nc"))
    assert "starts to slide at 0.406 g" in cli("report", "o/result.nc", "--no-plots").out
    page = html.unescape(Path("o/report.html").read_text("utf-8"))
    assert "[joints.b]" in page and "Friction angle, φ." in page
    assert "Coulomb's strength" in page and "between samples" not in page
    assert page.count("<img") == 1


def test_a_section_is_stored_with_its_surfaces_and_runs_again(cli):
    options = ("--set=motion.trim_end_s=8", "--no-plots")
    done = cli("run", SCENARIOS / "section.toml", *options, "--out", "o")
    assert "Weakest toe" in done.out and "base 2 (bedding)" in done.out
    assert_follows_cf(Path("o/result.nc"))
    found = cli("run", "o/result.nc", "--no-plots", "--json", "--out", "p").json
    assert [one["joint_law"] for one in found["surfaces"]] == ["softening", "barton-bandis"]
    x, y = found["mass"]["toe_bend_x_m"], found["mass"]["toe_bend_y_m"]
    assert (y - 4) / (x - 30) == pytest.approx((36 - 4) / (95 - 30))  # it is on the bedding
    assert slidesim.open_result("o/result.nc").equals(slidesim.open_result("p/result.nc"))


def test_a_run_on_gives_its_time_and_speed(cli):
    """So steep that it slides unshaken, on one friction angle, under next to no shaking."""
    keys = ("slope.dip_deg=30", "joint.residual_friction_deg=26", "motion.scale_to_pga_g=1e-6")
    options = ("--no-plots", "--json", *(f"--set={key}" for key in keys))
    found = cli("run", SCENARIOS / "run-on.toml", *options).json
    gain = G * (0.5 - math.cos(math.radians(30)) * math.tan(math.radians(26)))
    time = math.sqrt(2 * 200 / gain)
    assert found["results"][0]["runout_time_s"] == pytest.approx(time, rel=1e-3)
    assert found["results"][0]["runout_speed_m_s"] == pytest.approx(gain * time, rel=1e-3)
    assert f"200 m at {time:.1f} s" in found["finding"]
    drawn = figures(slidesim.open_result(found["files"][0]))["run-on"].axes[0].lines[0]
    assert max(drawn.get_ydata()) == pytest.approx(200, rel=0.01)


def test_the_plan_ends_where_the_block_does(cli):
    found = cli("run", SCENARIOS / "free-sliding.toml", "--no-plots", "--json").json
    assert found["results"][0]["strike_displacement_m"] == pytest.approx(0.0093, rel=0.01)
    result = slidesim.open_result(found["files"][0])
    end = figures(result)["path"].axes[0].lines[0].get_xydata()[-1]
    assert end == pytest.approx([27.0, 0.93], rel=0.01)
    assert "along the strike too" in " ".join(method_of(result).paragraphs)


def test_a_wedge_is_drawn_with_each_plane():
    drawn = figures(example("wedge", SHORT))
    assert list(drawn) == ["sketch", "history", "forces", "stress-slip"]
    for axes in (drawn["forces"].axes[0], drawn["history"].axes[3]):
        assert [one.get_label() for one in axes.lines] == ["plane 1 (bedding)", "plane 2 (cross)"]


def test_a_plane_that_takes_no_part_is_said_to_and_not_drawn(cli):
    keys = ("dip_direction_deg=175", "second_dip_deg=85", "second_dip_direction_deg=200")
    options = (*(f"--set=slope.{key}" for key in keys), "--set=joints.bedding.cohesion_kpa=80")
    done = cli("run", SCENARIOS / "wedge.toml", *options, "--no-plots", "--out", "o")
    assert "no contact" in done.out, done.err
    assert len(figures(slidesim.open_result("o/result.nc"))["forces"].axes[0].lines) == 1


def test_a_coulomb_joint_shows_no_residual_strength(cli):
    keys = ("joint.law=coulomb", "joint.friction_deg=33")
    options = (SCENARIOS / "runaway.toml", *(f"--set={key}" for key in keys), "--no-plots")
    out = cli("run", *options).out
    assert "constant peak" in out and "residual" not in out
    result = run(joint=JOINTS["coulomb"], motion=noise(1))
    labels = figures(result)["history"].axes[2].get_legend_handles_labels()[1]
    assert "residual" not in " ".join([*labels, *method_of(result).paragraphs])
