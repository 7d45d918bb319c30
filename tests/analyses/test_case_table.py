"""`[sweep] cases`: a suite of records, or a list of slopes."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import slidesim
from slidesim import InputError
from slidesim.present.sweep_summary import sweep_document, sweep_finding, sweep_tables
from slidesim.results.stored import stored_warnings
from tests.cases import G, noise, scenario, write_record
from tests.tabular.books import xlsx

SLAB = {"dip_deg": 20, "thickness_m": 4, "unit_weight_kn_m3": 20}
WEAK = {"law": "coulomb", "friction_deg": 30}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_record("a.csv", noise(1))


def swept(text, slope=SLAB, motion=None, name="t.csv", **keys):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    motion = {"file": "a.csv"} if motion is None else motion
    return slidesim.sweep(scenario(slope, WEAK, motion, sweep={"cases": name, **keys}))


def tan(degrees):
    return np.tan(np.radians(degrees))


@pytest.mark.parametrize(
    "text",
    [
        "name,slope.dip_deg,joint.friction_deg\nkm 1,12.5,\n#2,,33\n",
        "Cuts, 2031\r\n\r\n Name ;SLOPE.DIP_DEG;Joint.Friction_deg;\r\n"
        "km 1;12,5;;\r\n;;;\r\n#2;;33\r\n",
        "case\tslope.dip_deg\tjoint.friction_deg\t# seen\n"
        '"km 1"\t12.5\n# none\n#2\t\t33\tMay'.encode("utf-16"),
    ],
)
def test_a_blank_cell_keeps_the_scenarios_value_however_the_table_is_saved(text):
    study = swept(text)
    assert study["case"].values.tolist() == ["km 1", "#2"]
    assert study["slope_dip_deg"].values.tolist() == [12.5, 20]
    assert study["static_factor_of_safety"].values == pytest.approx(tan([30, 33]) / tan([12.5, 20]))
    assert study["initial_yield_acceleration"].values == pytest.approx(G * tan([17.5, 13]))


def test_a_workbook_with_a_sheet_of_notes():
    rows = [["name", "slope.dip_deg"], ["east", 12.125], ["west", 25]]
    book = xlsx(Notes=[["drawn by", 3, 4], ["seen", 5, 6]], Cuts=rows)
    assert swept(book, name="t.xlsx")["slope_dip_deg"].values.tolist() == [12.125, 25]


def test_rows_of_other_laws_and_geometries_equal_their_runs_and_cross_with_a_grid():
    text = (
        "slope.geometry,slope.face_height_m,slope.face_angle_deg,joint.law,"
        "joint.residual_friction_deg,joint.softening_slip_m\n,,,softening,26,0.1\nPlane,9,70,,,\n"
    )
    study = swept(text, vary={"motion.scale": [0.8, 1.2]})
    assert study["status"].dims == ("polarity", "case", "motion_scale")
    plane = {"geometry": "plane", "dip_deg": 20, "unit_weight_kn_m3": 20}
    plane |= {"face_height_m": 9, "face_angle_deg": 70}
    soft = {**WEAK, "law": "softening", "residual_friction_deg": 26, "softening_slip_m": 0.1}
    for number, tables in enumerate([(SLAB, soft), (plane, WEAK)]):
        run = slidesim.run(scenario(*tables, {"file": "a.csv", "scale": 1.2}))
        assert run["permanent_displacement"].all()
        np.testing.assert_array_equal(
            study["permanent_displacement"][:, number, 1], run["permanent_displacement"]
        )


def test_a_suite_of_pulses_has_the_closed_form_and_a_verdict():
    Path("suite/lib").mkdir(parents=True)
    for name, length in (("x, 1", 0.1), ("y", 0.2), ("z", 0.5)):
        write_record(f"suite/lib/{name}.csv", slidesim.Record([-0.1] * 11, length / 10))
    text = 'motion.file,motion.scale\n"lib/x, 1.csv",3\nlib\\y.csv,2\nlib/z.csv,4'
    slope, own = {"geometry": "newmark", "ky_g": 0.1}, {"file": "a.csv", "scale_to_pga_g": 1}
    study = swept(text, slope, own, "suite/t.csv", limits_cm=[60])
    peaks, lengths = np.array([0.3, 0.2, 0.4]), np.array([0.1, 0.2, 0.5])
    slips = (peaks - 0.1) * peaks * G * lengths**2 / 0.2
    found = sweep_document(study)["suite"]
    assert [one["record"] for one in found["records"]] == ["x, 1.csv", "y.csv", "z.csv"]
    assert [one["displacement_m"] for one in found["records"]] == pytest.approx(slips)
    statistics = [found[f"{name}_m"] for name in ("mean", "median", "greatest")]
    assert statistics == pytest.approx([slips.mean(), slips[1], slips[2]])
    assert list(found["verdicts"][0].values()) == [60, True, True, False]
    assert "met by the mean and the median, but not by the greatest: 1 of 3" in sweep_finding(study)
    assert "interval" not in str(sweep_tables(study))
    replaced = {"key": "motion.scale_to_pga_g", "replaced_by": "suite/t.csv"}
    assert replaced in [one.data for one in stored_warnings(study)]
    # Ambraseys & Menu (1988), in cm: log D = 0.90 + log((1 − r)^2.53 r^−1.09).
    ratio = 0.1 / peaks
    assert study["estimate_displacement"].sel(model="ambraseys_menu_1988").values == pytest.approx(
        10**0.9 * (1 - ratio) ** 2.53 * ratio**-1.09 / 100
    )


@pytest.mark.parametrize(
    ("text", "vary"),
    [
        ("slope.dip_deg\n10\n20", {}),
        ("motion.file,motion.scale\na.csv,1\na.csv,2", {}),
        ("motion.file\na.csv\nb.csv", {"motion.scale": [1, 2]}),
        ("motion.file\na.csv\nb.csv", {"joint.friction_deg": [28, 30]}),
    ],
)
def test_no_median_is_pooled_over_slopes_or_intensities(text, vary):
    shutil.copy("a.csv", "b.csv")
    assert "median" not in sweep_finding(swept(text, vary=vary))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "name,slope.dip\na,3",
            "t.csv, column 2: slope.dip is an unknown key; did you mean slope.dip_deg",
        ),
        ("dip_deg,jrc\n3,4", "did you mean joint.jrc"),
        ("slope.dip_deg,owner\n3,me", "owner is an unknown key"),
        ("slope.dip_deg,Slope.dip_deg\n3,4", "given twice"),
        ("slope.dip_deg\n", "no row below"),
        ("\n", "is empty"),
        (
            "slope.dip_deg\n3\n\n20 deg",
            "t.csv, line 4, column slope.dip_deg: `20 deg` is not a number",
        ),
        ("slope.dip_deg\n3\n#N/A", "line 3.*leave the cell blank"),
        ("name,slope.dip_deg\na,3,5", "line 2, column 3: `5` has no heading"),
        ("name,slope.dip_deg\na,3\na,4", "line 3: another row is named"),
        ("slope.dip_deg\n3\n95", "t.csv, line 3: slope.dip_deg is 95"),
        ("motion.file\na.csv\nb.csv", "line 3: motion.file: there is no file b.csv"),
        ("motion.use_vertical\nperhaps", "neither true nor false"),
        (
            "joint.law,joint.softening_slip_m,joint.residual_friction_deg\nsoftening,1,20\n,1,",
            "line 3: .*leave that cell blank",
        ),
    ],
)
def test_a_bad_table_names_its_place(text, words, monkeypatch):
    monkeypatch.setattr("slidesim.analyses.sweep.cases.solve", pytest.fail)
    with pytest.raises(ValueError, match=words):
        swept(text)


def test_a_key_that_neither_a_row_nor_the_scenario_gives_and_one_given_twice():
    slope = {"thickness_m": 4, "unit_weight_kn_m3": 20}
    with pytest.raises(InputError, match=r"line 3: slope\.dip_deg is missing"):
        swept("name,slope.dip_deg\na,3\nb,", slope)
    with pytest.raises(InputError, match="has this key too"):
        swept("slope.dip_deg\n3", vary={"slope.dip_deg": [4]})
