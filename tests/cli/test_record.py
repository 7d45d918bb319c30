import csv
import json
from pathlib import Path

import numpy as np
import pytest

from slidesim.motion import read_record, read_records
from tests.motion import samples
from tests.support import RECORDS

KOBE = RECORDS / "kobe-1995-tak-090.csv"


def save(name, sample):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(sample.data)
    return name


def test_json_has_an_entry_a_channel_and_nothing_is_written(cli):
    done = cli("record", KOBE, save("x.V2", samples.csmip_v2()), "--json", "--periods", "0,1")
    kobe, *others = done.json["records"]
    assert [entry["channel"] for entry in others] == ["360 Deg", "Up", "H1"]
    assert (kobe["format"], kobe["npts"], kobe["dt_s"]) == ("text", 4015, 0.01)
    assert kobe["pga_g"] == kobe["sa_g"][0] == 0.615515
    assert {"file", "pgv_cm_s", "arias_m_s", "d5_95_s", "cav_m_s", "mean_period_s"} < set(kobe)
    assert not Path("outputs").exists()


@pytest.mark.parametrize("copies", [1, 4])
def test_the_summary_gives_format_and_measures(cli, copies):
    done = cli("record", *[KOBE] * copies)
    assert (done.status, done.err) == (0, "")
    assert done.out.count("0.6155") == done.out.count("text") == copies


def test_the_summary_has_a_column_a_channel(cli):
    Path("two.csv").write_text("time (s),EW (g),UD (g)\n0,0,0\n0.02,0.3,-0.4\n0.04,0,0\n")
    lines = {" ".join(line.split()) for line in cli("record", "two.csv").out.splitlines()}
    assert {"Channel EW UD", "Direction 90 deg up", "Samples 3 3", "Step (s) 0.02 0.02"} < lines
    assert "PGA (g) 0.3 0.4" in lines


def test_a_bad_file_is_named_and_the_rest_go_on(cli):
    done = cli("record", "missing.AT2", KOBE, "--json", "--table")
    assert done.status == 2
    assert "error: missing.AT2: no such file" in done.err
    assert len(json.loads(done.out)["records"]) == 1
    with Path("outputs/records/records.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert float(row["pga_g"]) == 0.615515
    (entry,) = json.loads(done.out)["records"]
    assert float(row["sa_1s_g"]) == entry["sa_g"][entry["period_s"].index(1)]


def test_options_supply_what_the_file_lacks_and_doubts_are_warned_of(cli):
    name = save("x.txt", samples.one_column())
    refused = cli("record", name, "--json")
    assert (refused.status, refused.out) == (2, "")
    right = cli("record", name, "--units", "m/s2", "--dt", "0.01", "--json")
    assert right.json["records"][0]["pga_g"] == pytest.approx(0.5)
    wrong = cli("record", name, "--units", "g", "--dt", "0.01", "--json")
    assert "Check the unit" in wrong.json["warnings"][0]
    assert "warning: x.txt" in wrong.err


def test_inventory_and_channel(cli):
    path = RECORDS / "ridgecrest-2019-ccc.mseed"
    done = cli(
        "record", path, "--inventory", path.with_suffix(".xml"), "--channel", "hnz", "--json"
    )
    assert [(entry["channel"], entry["vertical"]) for entry in done.json["records"]] == [
        ("HNZ", True)
    ]


def test_converted_channels_read_back_the_same(cli):
    name = save("x.V2A", samples.geonet())
    files = cli("record", name, "--csv", "--json").json["files"]
    for before, after in zip(read_records(name), map(read_record, files), strict=True):
        np.testing.assert_array_equal(after.acceleration_g, before.acceleration_g)
        for key in ("dt_s", "azimuth_deg", "vertical", "notes"):
            assert getattr(after, key) == getattr(before, key)


def test_outputs_overwrite_neither_inputs_nor_each_other(cli):
    sample = samples.deepsoil()
    names = [save("x.csv", sample), save("other/x.csv", sample)]
    done = cli("record", *names, "--csv", "--out", ".", "--json")
    assert done.json["files"] == ["x-2.csv", "x-3.csv"]
    assert Path("x.csv").read_bytes() == sample.data


def test_plot_draws_a_name_that_looks_like_mathematics(cli):
    (file,) = cli("record", save("$a^$.dat", samples.taiwan()), "--plot", "--json").json["files"]
    assert Path(file).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "option", [("--periods", "a"), ("--periods", "nan"), ("--damping", "5"), ("--units", "cm/s")]
)
def test_bad_options_are_named_once(cli, option):
    done = cli("record", KOBE, KOBE, *option)
    assert done.status == 2
    assert done.err.count(option[0]) == 1


@pytest.mark.parametrize("copies", [1, 4])
@pytest.mark.parametrize(
    ("option", "period", "heading"),
    [(("--periods", "0.7"), 0.7, "Sa(0.7 s, 5 %)"), (("--damping", "0.02"), 1, "Sa(1 s, 2 %)")],
)
def test_a_spectrum_that_is_asked_for_is_printed_as_in_the_json(
    cli, copies, option, period, heading
):
    printed = cli("record", *[KOBE] * copies, *option).out
    entry = cli("record", KOBE, *option, "--json").json["records"][0]
    assert printed.count(f"{entry['sa_g'][entry['period_s'].index(period)]:.4g}") == copies
    assert copies > 1 or heading in printed


def test_a_folder_with_nothing_to_write_is_warned_of(cli):
    (warning,) = cli("record", KOBE, "--out", "here", "--json").json["warnings"]
    assert "--out" in warning


def test_an_older_table_that_is_not_written_again_is_warned_of(cli):
    assert cli("record", KOBE, "--table", "--out", "here", "--json").json["warnings"] == []
    (warning,) = cli("record", KOBE, "--csv", "--out", "here", "--json").json["warnings"]
    assert "records.csv" in warning


def test_a_file_that_is_passed_over_names_the_option_that_it_needs(cli, tmp_path):
    (tmp_path / "bare.txt").write_text("0\n0.1\n0\n")
    (tmp_path / "good.csv").write_text("time (s),acceleration (g)\n0,0\n0.01,0.1\n0.02,0\n")
    status, _, err = cli("record", tmp_path / "bare.txt", tmp_path / "good.csv", "--dt", 0.01)
    assert status == 2
    assert "Give --units" in err


def test_two_horizontals_get_rotd50_and_rotd100(cli):
    Path("pair.csv").write_text("time (s),NS (g),EW (g)\n0,0,0\n0.01,0.3,0.4\n0.02,0,0\n")
    (found,) = cli("record", "pair.csv", "--periods", "0", "--json").json["rotd"]
    assert found["rotd100_g"] == pytest.approx([0.5], rel=1e-4)
    assert found["rotd50_g"] == pytest.approx([0.5 / 2**0.5], rel=1e-4)
    assert "RotD100" in cli("record", "pair.csv").out
