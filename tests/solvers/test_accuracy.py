"""The integrator against brute force, and against itself on a finer record."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slidesim
from slidesim.scenario.loading import overridden, scenario_from
from tests.cases import JOINT, JOINTS, SLOPE, G, noise, run, write_record
from tests.solvers import brute_force
from tests.support import SLAMMER_RECORDS


def close_to(slip):
    return pytest.approx(slip, rel=0.01, abs=2e-4)


def value_of(text):
    try:
        return float(text)
    except ValueError:
        return text


def test_reference_cases(reference):
    with (reference / "block.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 60
    for row in rows:
        keys = {key: value_of(text) for key, text in row.items() if "." in key and text}
        scenario = scenario_from(overridden({}, keys), SLAMMER_RECORDS / "case.toml")
        found = slidesim.run(scenario).isel(polarity=0)
        assert found["status"].flag_meanings.split()[found["status"].item()] == row["status"], row
        for name in ("permanent_displacement", "displacement_end_of_shaking"):
            assert found[name].item() == close_to(float(row[f"{name}_m"])), row
        for name, column in (("cycles", "cycles"), ("runaway_time", "runaway_time_s")):
            expected = pytest.approx(float(row[column] or "nan"), rel=0.01, abs=0.005, nan_ok=True)
            assert found[name].item() == expected, row


def three_component_case(seed, folder):
    """A random slope under oriented shaking: our slip, and that of brute force."""
    random = np.random.default_rng(seed)
    dip, azimuth, water = random.uniform(0, 25), random.uniform(0, 360), random.uniform(0, 0.4)
    thickness, jrc = random.uniform(3, 90), random.uniform(3, 16)
    by_episode, dt = bool(seed % 2), (0.005, 0.01, 0.02)[seed % 3]
    peaks = {"north": 1.1, "east": 1.1, "vertical": random.uniform(0.2, 1.3)}
    records = {n: noise([seed, i], peaks[n], round(2 / dt), dt) for i, n in enumerate(peaks)}
    slope = {**SLOPE, "dip_deg": dip, "thickness_m": thickness, "water_ratio": water}
    joint = {**JOINT, "jrc": jrc, "block_length_m": 0.1, "wear_a": 0.7, "wear_b": 2.0}
    joint["cycle_count"] = "episode" if by_episode else "travel"
    files = {name: write_record(folder / f"{name}.csv", r) for name, r in records.items()}
    result = run({**slope, "dip_direction_deg": azimuth}, joint, files)

    north, east, up = (record.acceleration_g for record in records.values())
    kh = -(north * np.cos(np.radians(azimuth)) + east * np.sin(np.radians(azimuth)))
    parameters = (31.0, 27.0, jrc, 30e6, 0.1 / 500 * (jrc / 0.1) ** 0.33, 0.7, 2.0)
    pressure = water * G * 1e3 * thickness * np.cos(np.radians(dip))
    expected = brute_force.slide(
        kh, up, dt, np.radians(dip), 25e3 * thickness, pressure, parameters, by_episode
    )
    return result["displacement_end_of_shaking"].item(), expected


@pytest.mark.parametrize("seed", range(24))
def test_three_components_against_brute_force(seed, tmp_path):
    found, expected = three_component_case(seed, tmp_path)
    assert found == close_to(expected)


@given(st.integers(0, 999), st.sampled_from(list(JOINTS)), st.integers(2, 5))
def test_inserted_samples_change_nothing(seed, law, parts):
    coarse = noise(seed, pga=0.8, count=200, dt=0.02)
    times = np.arange((coarse.npts - 1) * parts + 1) * 0.02 / parts
    fine = slidesim.Record(np.interp(times, coarse.time_s, coarse.acceleration_g), 0.02 / parts)
    slope = {**SLOPE, "dip_deg": seed % 20}
    first, second = (run(slope, JOINTS[law], record) for record in (coarse, fine))
    assert first["status"] == second["status"]
    assert first["permanent_displacement"].item() == close_to(
        second["permanent_displacement"].item()
    )


@given(st.integers(0, 2000))
def test_quiet_before_the_shaking_changes_nothing(count):
    """The pulses then fall anywhere in the stretches that are skipped."""
    burst = noise(3)
    padded = slidesim.Record(np.pad(burst.acceleration_g, (count, 600)), burst.dt_s)
    levels = np.linspace(0.02, 0.59, 30)
    np.testing.assert_allclose(
        slidesim.newmark(padded, levels), slidesim.newmark(burst, levels), rtol=1e-9
    )


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=60), st.sampled_from([0.1, 0.25, 0.5]))
def test_the_steady_shortcut_equals_the_general_integrator(tenths, ky):
    """Rough records stop and start inside steps, touch ky, and begin or end in a slip."""
    record = slidesim.Record(np.array(tenths) / 10, 0.02)
    # A table of ky, or a run-out length, takes the general path.
    slopes = ({"geometry": "newmark"} | one for one in ({"ky_g": ky}, {"ky_table": [[0, ky]]}))
    joint = {"law": "coulomb", "friction_deg": 20 + 40 * ky, "cohesion_kpa": 5}
    for short, general in (
        [run(slope, None, record) for slope in slopes],
        [run(SLOPE, joint, record, analysis=more) for more in ({}, {"runout_m": 1e4})],
    ):
        assert short["status"] == general["status"]
        for name in ("displacement", "velocity", "displacement_end_of_shaking"):
            np.testing.assert_allclose(short[name], general[name], rtol=1e-9, atol=1e-14)
