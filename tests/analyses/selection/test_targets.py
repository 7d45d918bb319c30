import csv

import numpy as np
import pytest

import slidesim
from slidesim.motion.selection import codes
from slidesim.motion.selection.spectrum_file import read_spectrum

G = 9.80665


def sa_of(periods, **target):
    table = slidesim.Selection(library="x", target=target)
    return table.typed_target().sa_g(np.array(periods, dtype=float))


def test_the_codes_give_the_values_of_other_programs(reference):
    with (reference / "empirical-more.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if hasattr(codes, row["model"])]
    assert {row["model"] for row in rows} == {"eurocode_8", "asce_7_16", "gb_50011"}
    for row in rows:
        keys = dict(pair.split("=") for pair in row["parameters"].split())
        period, damping = np.array(float(row["period_s"])), float(row["damping"])
        if row["model"] == "eurocode_8":
            kind = int(keys["type"])
            shape = (*codes.EUROCODE_GROUND[kind][keys["ground"].lower()], codes.EUROCODE_TD[kind])
            found = codes.eurocode_8(period, float(keys["ag_g"]), *shape, damping)
        elif row["model"] == "gb_50011":
            found = codes.gb_50011(period, *map(float, keys.values()), damping)
        else:
            found = sa_of(period, code="asce_7_16", **{k: float(v) for k, v in keys.items()})
        assert found == pytest.approx(float(row["value"]), rel=1e-5), row


def test_each_branch_of_each_code():
    assert sa_of([0, 0.1, 0.5, 1.2, 4], code="Eurocode 8", ag_g=0.2, ground="C") == pytest.approx(
        0.23 * np.array([1, 1.75, 2.5, 1.25, 2.5 * 0.6 * 2 / 16])
    )
    annex = {"soil_factor": 1, "tc_s": 0.3}
    assert sa_of(0.6, code="eurocode_8", ag_g=0.2, ground="C", **annex) == pytest.approx(0.25)
    asce = {"code": "asce_7_16", "sds_g": 1, "sd1_g": 0.5, "tl_s": 4, "level": "MCER"}
    assert sa_of([0.05, 0.3, 2, 8], **asce) == pytest.approx([1.05, 1.5, 0.375, 1.5 * 2 / 64])
    china = {"code": "gb_50011", "intensity": 8, "level": "rare", "site": "II", "group": 2}
    assert sa_of([0, 0.45, 0.9, 3.25], **china) == pytest.approx(
        0.9 * np.array([0.45, 1, 0.5**0.9, 0.2**0.9 - 0.02])
    )


@pytest.mark.parametrize(
    "text",
    [
        "period_s,sa_g\n0,0.2\n0.1,0.8\n1.6,0.05\n",
        "Site 4\nPeriod (s);Sa (m/s2)\n1,6;0,4903325\n0,1;7,84532\n0;1,96133\n",
        "T [s]\tSe(T) [g]\n0\t0.2\n0.1\t0.8\n0.1\t0.8\n\n1.6\t0.05\n",
        "PERIOD,PSA\ns,gal\n0,196.133\n0.1,784.532\n1.6,49.03325\n",
        "Period (s),Sa (g)\nPGA,0.2\n0.1,0.8\n1.6,0.05\n",
    ],
)
def test_a_table_reads_however_it_is_saved(text, tmp_path):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8-sig")
    spectrum = read_spectrum(tmp_path / "t.csv").at(np.array([0.05, 0.4]))
    assert spectrum.sa_g == pytest.approx([0.5, 0.2])
    assert not spectrum.warnings


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("period_s,Sa\n0.05,1\n3,0.1\n", "unit-missing", "`Sa` has no unit"),
        ("0.05,1\n3,0.1\n", "unit-missing", "no unit"),
        ("period_s,sa_g\n0.05,1\n1.5,0.1\n", "target-too-short", "0.05 to 1.5 s.*0.1 to 2 s"),
        ("period_s,sa_g\n0.05,1\n1,0\n3,0.1\n", "bad-target", "line 3: Sa must"),
        ("period_s,sa_g\n0.05,1\n0.05,2\n3,0.1\n", "bad-target", "line 3: this period"),
        ("period_s,475 y (g),2475 y (g)\n0.05,1,2\n3,0.1,0.2\n", "bad-target", "each a spectrum"),
    ],
)
def test_a_bad_table_is_refused(text, code, words, tmp_path, select):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(slidesim.InputError, match=f"t.csv.*{words}") as raised:
        select(target=tmp_path / "t.csv")
    assert raised.value.code == code


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"target": {"code": "eurocode"}}, "did you mean eurocode_8"),
        ({"target": {"code": "eurocode_8", "ag": 0.3, "ground": "B"}}, "did you mean ag_g"),
        ({"target": {"code": "eurocode_8", "ag_g": 0.3, "ground": "F"}}, "ground"),
        ({"target": {"code": "gb_50011", "alpha_max": 0.16}}, "either tg_s"),
        ({"target": {"ag_g": 0.3}}, "needs code"),
        ({"target": 3}, "target"),
        ({"target": "absent.csv"}, "absent.csv"),
        ({"period_s": [0.1, 5]}, "from 0 to 4 s"),
        ({"period_s": [2, 1]}, "lower first"),
        ({"scale": [0, 4]}, "above 0"),
        ({"magnitude": 7}, "magnitude"),
        ({"library": "absent"}, "no folder or file"),
    ],
)
def test_bad_keys_are_refused(keys, words, select):
    with pytest.raises(slidesim.InputError, match=words):
        select(**keys)


def test_an_earthquake_gives_its_median_and_its_spread(select):
    earthquake = {"magnitude": 7, "distance_km": 10, "vs30_m_s": 760, "mechanism": "strike_slip"}
    suite = select(target=earthquake | {"dip_deg": 60}, scale=[0.05, 10])
    # The model's PGA, which is nearly its Sa at 0.01 s.
    assert suite.target_acceleration[0] / G == pytest.approx(0.243585, rel=0.02)
    inside = suite.where(suite.matched == 1, drop=True)
    spread = np.log(inside.spectral_acceleration).std("record", ddof=1)
    assert float(np.sqrt(((spread - inside.target_sigma_ln) ** 2).mean())) < 0.06
    assert suite.suite_misfit < 0.1
    assert "target.dip_deg has no effect" in suite.warnings
