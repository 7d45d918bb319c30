"""What the forms and the charts work out with no browser."""

import os
from itertools import permutations

import numpy as np
import obspy
import pytest

from slidesim import InputError, run
from slidesim.app.attempt import Records, attempt
from slidesim.app.forms import changes
from slidesim.app.forms.components import roles_of
from slidesim.app.forms.entries import label_of, span_of, text_of, value_of
from slidesim.app.views.charts import thinned
from slidesim.scenario.from_keys import MODELS, models_by_name
from slidesim.scenario.loading import scenario_from
from slidesim.scenario.resolving import resolve
from tests.support import RECORDS

GEOMETRIES, LAWS = models_by_name("slope"), models_by_name("joint")


@pytest.mark.parametrize(("first", "second"), list(permutations(GEOMETRIES, 2)))
def test_each_geometry_leads_to_any_other_and_back(first, second):
    shelf = {}
    keys = changes.with_geometry(changes.new_scenario(), first, shelf)
    keys["slope"]["vs_m_s"] = 400
    if first in ("wedge", "section"):
        keys = changes.with_joints(keys, ["a", "b"], shelf)
        keys = changes.with_law("joints.b", keys, "coulomb", shelf)
    other = changes.with_geometry(keys, second, shelf)
    assert scenario_from(other, None).slope.geometry == second
    assert changes.with_geometry(other, first, shelf) == keys


@pytest.mark.parametrize(("first", "second"), list(permutations(LAWS, 2)))
def test_each_law_leads_to_any_other_and_back(first, second):
    shelf = {}
    keys = changes.with_law("joint", changes.new_scenario(), first, shelf)
    other = changes.with_law("joint", keys, second, shelf)
    assert resolve(scenario_from(other, None)).tested_slips.keys() == {second}
    assert changes.with_law("joint", other, first, shelf) == keys


def test_another_record_does_not_take_the_unit_of_the_last():
    motion = {"file": "a.txt", "units": "g", "dt_s": 0.01, "channel": 2, "scale": 2}
    changed = changes.with_record({"motion": [motion, motion]}, "motion.2", {"file": "b.txt"})
    assert changed == {"motion": [motion, {"file": "b.txt", "scale": 2}]}


def test_every_slider_stays_in_its_keys_range_and_reaches_the_value():
    rng = np.random.default_rng(1)
    for model in (model for models in MODELS.values() for model in models):
        for key in filter(model.is_numeric, model.model_fields):
            values = [0, *model.bounds(key).values(), *10 ** rng.uniform(-4, 4, 20)]
            for value in (one for one in values if model.in_range(key, one)):
                least, greatest, step = span_of(model, key, value)
                assert model.in_range(key, least) and model.in_range(key, greatest), (key, value)
                assert least - step <= value <= greatest + step, (key, value)
                assert least < greatest, (key, value)


@pytest.mark.parametrize(
    ("text", "value"),
    [(" 22 ", 22), (".5", 0.5), ("−3.", -3.0), ("1e3", 1e3), ("22,5", "22,5"), ("9 m", "9 m")],
)
def test_a_typed_number(text, value):
    assert (value_of(text), type(value_of(text))) == (value, type(value))


@pytest.mark.parametrize("text", ["0, 0\n40, 30.5", "0\t0\r\n\r\n40\t30.5\n", "[[0,0], [40,30.5]]"])
def test_typed_or_pasted_points(text):
    assert value_of(text, points=True) == [[0, 0], [40, 30.5]]
    assert text_of(value_of(text, points=True)) == "0, 0\n40, 30.5"


def test_a_wrong_cell_leaves_points_as_points_and_one_line_may_name_a_file():
    assert value_of("0 0\n30 x", points=True) == [[0, 0], [30, "x"]]
    assert value_of("[[0, 0],\n [30, 4]]", points=True) == [[0, 0], [30, 4]]
    assert value_of("site 2, east.csv", points=True) == "site 2, east.csv"


def test_labels_have_the_unit_of_the_key():
    keys = ("jcs_mpa", "anchor_force_kn_per_m", "ky_g", "softening_m", "scale_to_pgv_cm_s")
    labels = ["JCS (MPa)", "Anchor force (kN/m)", "ky (g)", "Softening m", "Scale to PGV (cm/s)"]
    assert list(map(label_of, keys)) == labels


@pytest.mark.parametrize("size", [2, 800, 801, 100_003])
def test_a_thinned_curve_keeps_its_ends_and_extremes(size):
    x, y = np.arange(size) * 0.01, np.random.default_rng(size).normal(size=size)
    y[size * 2 // 3 + 1 :] = np.nan  # a collapse
    points = thinned(x, y)
    assert len(points) <= 802 and (np.diff(points[:, 0]) > 0).all()
    assert (points[0, 0], points[-1, 0]) == (0, x[-1])
    assert (np.nanmin(points[:, 1]), np.nanmax(points[:, 1])) == (np.nanmin(y), np.nanmax(y))
    assert set(x[100:600]) <= set(thinned(x, y, (1, 6))[:, 0])


def test_records_are_read_again_only_when_that_can_change_them(folder):
    (file := folder.root / "a.txt").write_text("0\n0.3\n0.3\n0\n")
    document, records = folder.document("a.toml"), Records()
    motion = {"file": "a.txt", "units": "g", "dt_s": 0.1}
    document.replace({"slope": {"geometry": "newmark", "ky_g": 0.1}, "motion": [motion, motion]})
    last = attempt(document, records)
    for key, value, kept in [
        ("slope.ky_g", 0.05, True),
        ("motion.1.scale", 2, True),
        ("motion.2.dt_s", 0.05, False),
        ("title", "after the file has changed", False),
    ]:
        if key == "title":
            file.write_text("0\n0.4\n0.4\n0\n")
            os.utime(file, (1, 1))
        document.set(key, value)
        answer = attempt(document, records)
        assert (answer.shakings is last.shakings) == kept
        assert answer.with_range().identical(run(document.scenario()))
        last = answer
    document.remove("motion.2.units")
    with pytest.raises(InputError) as refused:
        attempt(document, records)
    assert refused.value.problems[0].data["key"] == "motion.2.units"


def test_dropped_components_are_combined_only_if_they_are_one_recording(tmp_path):
    stream = obspy.read(RECORDS / "ridgecrest-2019-ccc.mseed")
    stations = str(RECORDS / "ridgecrest-2019-ccc.xml")
    for trace in stream:
        trace.write(str(tmp_path / trace.stats.channel[-1]), "MSEED")
    assert roles_of("ZEN", stations, tmp_path) == {"north": "N", "east": "E", "vertical": "Z"}
    assert roles_of("ZE", stations, tmp_path) == {"file": "E"}
    (later := stream.select(channel="*N")[0]).stats.starttime += 3600
    later.write(str(tmp_path / "N"), "MSEED")
    assert roles_of("ZEN", stations, tmp_path) == {"file": "E"}
