"""The flexible methods and SLAMMER's scheme in runs, sweeps and thresholds."""

import itertools

import numpy as np
import pytest

import slidesim
from slidesim import InputError
from slidesim.results.groups import groups_of
from slidesim.results.stored import stored_warnings
from slidesim.scenario.loading import overridden, scenario_from
from slidesim.solvers.flexible import masses as flexible
from slidesim.solvers.flexible import soil
from tests.cases import JOINT, PACOIMA, SLOPE, noise, run, scenario
from tests.support import RECORDS, SCENARIOS

MASS = {"height_m": 30, "vs_m_s": 400}
BLOCK = {"geometry": "newmark", "ky_g": 0.1, **MASS}
SOFTENING = BLOCK | {"soil_model": "equivalent-linear"}
MOTION = {"file": PACOIMA, "scale_to_pga_g": 0.5}
COUPLED = {"method": "coupled"}


def assert_each_case_equals_a_run(base):
    study, vary = slidesim.sweep(base), base.sweep.vary
    dims = [key.replace(".", "_") for key in vary]
    assert (study["status"] == 1).any()
    for index in itertools.product(*(range(study.sizes[dim]) for dim in dims)):
        case = study.isel(dict(zip(dims, index, strict=True)))
        keys = {key: case[dim].item() for key, dim in zip(vary, dims, strict=True)}
        alone = slidesim.run(scenario_from(overridden(base.document(), keys), None))
        for name in ("status", "permanent_displacement", "kmax", "final_vs", "final_damping"):
            np.testing.assert_array_equal(case[name], alone.get(name, np.nan), f"{name}, {keys}")
        for name in ("scale_factor", "pga", "pgv"):
            assert case[name] == alone[name].item()


def test_every_method_scheme_and_soil_in_one_sweep():
    vary = {
        "analysis.method": ["rigid", "decoupled", "coupled"],
        "analysis.scheme": ["exact", "slammer"],
        "slope.soil_model": ["linear", "equivalent-linear"],
        "slope.height_m": [10, 40],
        "motion.scale_to_pga_g": [0.3, 0.6],
    }
    assert_each_case_equals_a_run(scenario(BLOCK, motion=MOTION, sweep={"vary": vary}))


def test_slammers_rounding_is_no_range_of_intensity():
    vary = {"motion.file": str(RECORDS / "*.csv"), "analysis.method": ["rigid", "coupled"]}
    base = scenario(BLOCK, motion=MOTION, analysis={"scheme": "slammer"}, sweep={"vary": vary})
    study = slidesim.sweep(base)
    assert np.unique(study["pga"]).size == 6
    assert groups_of(study).labels.tolist() == [0.5]
    assert stored_warnings(study) == []


def test_a_sweep_of_a_flexible_mass_on_a_joint_under_three_components():
    name = RECORDS / "ridgecrest-2019-ccc"
    motion = {"file": f"{name}.mseed", "inventory": f"{name}.xml", "scale_to_pga_g": 0.7}
    vary = {"slope.dip_direction_deg": [30, 200], "slope.thickness_m": [15, 40]}
    slope, analysis = SLOPE | {"vs_m_s": 900}, {"method": "decoupled"}
    assert_each_case_equals_a_run(
        scenario(slope, JOINT, motion, analysis=analysis, sweep={"vary": vary})
    )


@pytest.mark.parametrize("scheme", ["exact", "slammer"])
@pytest.mark.parametrize("method", ["decoupled", "coupled"])
def test_a_batch_computes_each_response_once(monkeypatch, method, scheme):
    calls = []
    for name, real in (("respond", flexible.respond), ("settle", flexible.settle)):

        def counted(*arguments, name=name, real=real, **keys):
            calls.append(name)
            return real(*arguments, **keys)

        monkeypatch.setattr(flexible, name, counted)
    ky, pga, height = np.ix_(np.linspace(0.05, 0.3, 40), [0.2, 0.4], [10, 20, 30])
    keys = {"method": method, "scheme": scheme, "vs_m_s": 400}
    slips = slidesim.newmark(noise(1), ky, pga_g=pga, height_m=height, **keys)
    assert calls == ["respond"] * 3
    assert slips[3, 1, 2] == slidesim.newmark(noise(1), ky[3], pga_g=0.4, height_m=30, **keys)

    # One mass, whose cases the threads share. Each PGA softens it by its own amount.
    calls.clear()
    keys |= {"height_m": 20, "soil_model": "equivalent-linear"}
    slidesim.newmark(noise(1), ky, pga_g=pga, **keys)
    assert calls == ["settle"] * 2 + ["respond"] * 2
    levels = np.linspace(0.05, 0.3, 200)
    assert slidesim.newmark(noise(1), levels, **keys)[71] == slidesim.newmark(
        noise(1), levels[71], **keys
    )


@pytest.mark.parametrize("scheme", ["exact", "slammer"])
@pytest.mark.parametrize("method", ["rigid", "decoupled", "coupled"])
def test_a_run_at_the_threshold_reaches_the_displacement(method, scheme):
    record, analysis = noise(4), {"method": method, "scheme": scheme}
    (found,) = slidesim.threshold(scenario(BLOCK, motion=record, analysis=analysis), 0.05).results
    mass = {} if method == "rigid" else MASS
    peaks = found.value * np.array([0.999, 1])
    below, at = slidesim.newmark(record, 0.1, pga_g=peaks, **analysis, **mass)
    assert below < 0.05 <= at


@pytest.mark.parametrize("scheme", ["exact", "slammer"])
@pytest.mark.parametrize("method", ["rigid", "decoupled", "coupled"])
def test_a_sequence_at_constant_ky_adds_up(method, scheme):
    records = [slidesim.Record(np.pad(noise(n).acceleration_g, (0, 200)), 0.01) for n in (1, 2)]
    analysis = {"method": method, "scheme": scheme}
    motions = [{"record": record, "polarity": "normal"} for record in records]
    both = run(BLOCK, motion=motions, analysis=analysis)
    parts = [run(BLOCK, motion=record, analysis=analysis) for record in records]
    total = sum(part["permanent_displacement"].item() for part in parts)
    assert both["permanent_displacement"].item() == pytest.approx(total, rel=1e-9)
    assert both["displacement"][0, -1] == both["permanent_displacement"]
    if method != "rigid":
        assert both["kmax"] == max(part["kmax"].item() for part in parts)


def test_a_large_strain_is_warned_of_by_every_analysis():
    keys = {"height_m": 30, "vs_m_s": 200, "soil_model": "equivalent-linear"}
    motion = {"file": RECORDS / "kobe-1995-tak-090.csv", "scale_to_pga_g": 1, "polarity": "normal"}
    vary = {"motion.scale_to_pga_g": [0.05, 1.0]}
    soft = scenario(BLOCK | keys, motion=motion, analysis=COUPLED, sweep={"vary": vary})
    (warning,) = stored_warnings(slidesim.run(soft.model_copy(update={"sweep": None})))
    assert warning.startswith("The mass strains by")
    assert stored_warnings(slidesim.sweep(soft)) == [f"{warning} (1 of 2 cases)"]
    found = slidesim.threshold(soft, 0.5, key="slope.ky_g", low=0.05, high=1)
    assert warning in found.warnings
    with pytest.warns(UserWarning, match="The mass strains by"):
        slidesim.newmark(slidesim.read_record(motion["file"]), 0.1, pga_g=1, **COUPLED, **keys)


def test_an_iteration_that_swings_for_ever_stops_every_analysis():
    slope = SOFTENING | {"height_m": 100, "vs_m_s": 200, "reference_strain_percent": 0.1}
    motion = {"file": RECORDS / "imperial-valley-1979-bcr-230.csv", "scale_to_pga_g": 0.11}
    tables = {"motion": motion, "sweep": {"vary": {"slope.ky_g": [0.01, 0.02]}}}
    swinging = scenario(slope, analysis={**COUPLED, "scheme": "slammer"}, **tables)
    words = (
        r'bcr-230.csv: .* does not settle .* height_m = 100.* PGA of 0.11 g; use scheme = "exact"'
    )
    for analyse in (
        slidesim.run,
        slidesim.sweep,
        lambda case: slidesim.threshold(case, 0.01, low=0.11, high=0.12),
    ):
        with pytest.raises(InputError, match=words):
            analyse(swinging)
    assert run(slope, analysis=COUPLED, **tables)["final_vs"].max() < 200


def test_the_exact_iteration_has_a_limit_too(monkeypatch):
    monkeypatch.setattr(soil, "MOST_ROUNDS", 2)
    with pytest.raises(InputError, match=r'settle in 2 rounds.* use soil_model = "linear"'):
        run(SOFTENING, motion=noise(1), analysis=COUPLED)


@pytest.mark.parametrize(
    ("slope", "analysis", "words"),
    [
        (BLOCK | {"height_m": 0}, COUPLED, "height_m is 0, but must be above 0"),
        (BLOCK | {"vs_m_s": -1}, COUPLED, "vs_m_s is -1, but must be above 0"),
        (BLOCK | {"vs_base_m_s": 0}, COUPLED, "vs_base_m_s is 0"),
        (SOFTENING | {"reference_strain_percent": 0}, COUPLED, "reference_strain_percent is 0"),
        (BLOCK | {"damping_ratio": -0.01}, COUPLED, "total damping must be at least 0"),
        (BLOCK | {"damping_ratio": -0.25, "vs_base_m_s": 400}, COUPLED, "come to -0.05"),
        (BLOCK | {"damping_ratio": 5}, COUPLED, "damping_ratio is 5"),
        ({"geometry": "newmark", "ky_g": 0.1}, COUPLED, "(?s)slope.height_m.*slope.vs_m_s"),
        ({"geometry": "newmark", "ky_table": [[0, 0.2], [2, 0.1], [1, 0.1]]}, {}, "sorted.*row 3"),
        ({"geometry": "newmark", "ky_table": [[0, 0.2], [1, -0.1]]}, {}, "no negative"),
        (BLOCK | {"ky_table": [[0, 0.2]]}, {}, "only one"),
        (BLOCK, {"sliding": "two-way"}, "needs slope.thrust_angle_deg"),
        (BLOCK | {"thrust_angle_deg": 5}, {**COUPLED, "scheme": "slammer"}, '"exact" offers it'),
        (SLOPE | MASS, COUPLED, 'not offered on a joint: a joint takes method = "rigid" or "dec'),
        (SLOPE, {"scheme": "slammer"}, 'not offered on a joint.*geometry = "newmark" takes'),
        (SLOPE, {"method": "decoupled"}, "needs slope.vs_m_s"),
        (BLOCK, {"estimates": ["jibson_2007_pga_m"]}, "needs magnitude"),
        (BLOCK, {"estimates": ["jibson_200"]}, "did you mean jibson_2000"),
    ],
)
def test_bad_input_is_refused_as_the_scenario_is_read(slope, analysis, words):
    keys = {"slope": slope, "analysis": analysis, "motion": {"file": str(PACOIMA)}}
    with pytest.raises(InputError, match=words):
        scenario_from(keys if "geometry" in slope else keys | {"joint": JOINT}, None)


def test_a_sweep_is_refused_if_one_case_has_negative_damping():
    slope = BLOCK | {"damping_ratio": -0.1, "vs_base_m_s": 400}
    vary = {"slope.vs_base_m_s": [400, 40_000]}
    with pytest.raises(InputError, match="total damping"):
        slidesim.sweep(scenario(slope, motion=MOTION, analysis=COUPLED, sweep={"vary": vary}))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (MASS, "analysed as rigid, which does not use height_m, vs_m_s"),
        (MASS | COUPLED | {"vs_m_s": 0.4}, "km/s"),
        (MASS | COUPLED | {"reference_strain_percent": 0.1}, "has no effect"),
        (MASS | COUPLED | {"soil_model": "equivalent-linear", "damping_ratio": 0.1}, "only starts"),
    ],
)
def test_keys_that_mislead_are_warned_of(keys, words):
    with pytest.warns(UserWarning, match=words):
        slidesim.newmark(noise(1), 0.1, **keys)


def test_a_ky_table_that_slammer_reads_otherwise_is_warned_of():
    with pytest.warns(UserWarning, match="step from row to row"):
        table = [[0, 0.2], [0.1, 0.1]]
        slidesim.newmark(noise(1), ky_table=table, scheme="slammer", **MASS, **COUPLED)


def test_the_example_rock_mass_amplifies_the_shaking_and_wears_its_bed():
    example = slidesim.load_scenario(SCENARIOS / "flexible-rock-mass.toml")
    rigid = example.model_copy(update={"analysis": slidesim.Analysis()})
    flexible, rigid = slidesim.run(example), slidesim.run(rigid)
    assert (flexible["kmax"] > flexible["pga"].item()).all()
    assert (flexible["cycles"] > rigid["cycles"]).all()
