import tomllib

import jsonschema
import pytest

import slidesim
from slidesim import InputError, load_scenario
from slidesim.scenario.schema import scenario_schema
from tests.cases import KOBE
from tests.support import SCENARIOS

TEXT = f"""title = "Böschung"
[slope]
dip_deg = 20
thickness_m = 40
unit_weight_kn_m3 = 25
[joint]
jrc = 8
jcs_mpa = 30
basic_friction_deg = 31
residual_friction_deg = 27
[motion]
file = '{KOBE}'
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "slope.toml"
    path.write_text(TEXT, encoding="utf-8")
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_windows_saves_it(path, encoding):
    clean = load_scenario(path)
    path.write_bytes(TEXT.replace("\n", "\r\n").replace("[slope]", "[Slope]").encode(encoding))
    assert load_scenario(path) == clean


def test_all_mistakes_are_listed_at_once(path):
    mistakes = {
        "slope.dip_deg": 95,
        "slope.thickness_m": None,
        "slope.thicknes_m": 40,
        "joint.jrc": "eight",
        "joint.residual_friction_deg": 35,
        "motion.scale": 2,
        "motion.scale_to_pga_g": 0.5,
        "motion.file": "gone.csv",
        "analysis.sliding": "twoway",
        "output.folder": "x",
    }
    with pytest.raises(InputError) as caught:
        load_scenario(path, mistakes)
    expected = [
        "output is an unknown table",
        "slope.thicknes_m is an unknown key; did you mean thickness_m?",
        "slope.dip_deg is 95, but must be at least 0 and below 90",
        'joint.jrc is "eight", but must be a number',
        "residual_friction_deg is above basic_friction_deg",
        "scale and scale_to_pga_g each scale the record",
        'analysis.sliding is "twoway"; did you mean two-way?',
        "motion.file: there is no file",
    ]
    for problem, words in zip(caught.value.problems, expected, strict=True):
        assert problem.startswith(str(path))
        assert words in problem


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("joint.law=barton", "did you mean barton-bandis?"),
        ("joint.friction_deg=30", 'belongs to law = "coulomb"'),
        ("joint.dip_deg=30", "belongs to [slope]"),
        ("joint.jrc=", "joint.jrc is missing"),
        ("joint.jrc=nan", "must be a finite number"),
        ("joint.jrc=true", "must be a number"),
        ("joint=3", "joint must be a table"),
        ("joint=", "add a [joint] table"),
        ("jrc=3", "belongs under [joint]"),
        ("joint.jrc", "write table.key=value"),
        ("joint.jrc.x=3", "no such table"),
        ("motion.north=x.csv", "north and east together"),
        ("motion.scale_to_pga_g=60", "at most 10"),
        ("slope.geometry=plane", "slope.face_height_m is missing"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(path, override, words):
    with pytest.raises(InputError) as caught:
        load_scenario(path, [override])
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("dip_deg = 20,5", "decimal point"),
        ("dip_deg = 20 deg", "number alone"),
        ("geometry = infinite", "in quotes"),
        ("geometry = “infinite”", "straight quotes"),
        ('geometry = "C:\\Users"', "single quotes"),
    ],
)
def test_broken_toml(path, line, hint):
    path.write_text(TEXT.replace("dip_deg = 20", line), encoding="utf-8")
    with pytest.raises(InputError, match=f"line 3.*{hint}"):
        load_scenario(path)


@pytest.mark.parametrize("again", ["dip_deg = 21", "[slope]"])
def test_a_key_or_table_given_twice(path, again):
    path.write_text(TEXT.replace("dip_deg = 20", f"dip_deg = 20\n{again}"), encoding="utf-8")
    with pytest.raises(InputError, match=r"line 4.*given twice"):
        load_scenario(path)


def test_a_residual_stress_above_the_initial_strength(path):
    dong = ["joint.law=dong", "joint.undulation_deg=5", "joint.residual_shear_mpa=2"]
    with pytest.raises(InputError, match="above the initial strength"):
        load_scenario(path, dong)


def test_changing_the_law_drops_the_old_laws_keys(path):
    joint = load_scenario(path, ["joint.law=Coulomb", "joint.friction_deg=33"]).joint
    assert joint == slidesim.Coulomb(law="coulomb", friction_deg=33)


def test_overrides_in_a_sequence():
    overrides = ["motion.polarity=normal", "motion.2.scale_to_pga_g=.1"]
    motions = load_scenario(SCENARIOS / "aftershocks.toml", overrides).motions
    assert [(m.polarity, m.scale_to_pga_g) for m in motions] == [
        ("normal", 0.7),
        ("normal", 0.1),
        ("normal", 0.3),
    ]


def test_typed_models_give_the_files_numbers(path):
    built = slidesim.Scenario(
        slope=slidesim.InfiniteSlope(dip_deg=20, thickness_m=40, unit_weight_kn_m3=25),
        joint=slidesim.DongBartonBandis(
            jrc=8, jcs_mpa=30, basic_friction_deg=31, residual_friction_deg=27
        ),
        motion=slidesim.Motion(file=KOBE),
    )
    assert slidesim.run(built).equals(slidesim.run(load_scenario(path)))
    with pytest.raises(ValueError, match="does not daylight"):
        slidesim.PlaneFailure(dip_deg=40, face_angle_deg=30, face_height_m=9, unit_weight_kn_m3=25)


@pytest.mark.parametrize("example", sorted(SCENARIOS.glob("*.toml")), ids=lambda path: path.stem)
def test_the_schema_accepts_each_example(example):
    jsonschema.validate(tomllib.loads(example.read_text(encoding="utf-8")), scenario_schema())


@pytest.mark.parametrize("line", ["dip_deg = 95", "dip = 20", "dip_deg = '20'", ""])
def test_the_schema_refuses_a_mistake(line):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(TEXT.replace("dip_deg = 20", line)), scenario_schema())
