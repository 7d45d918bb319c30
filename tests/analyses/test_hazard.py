import numpy as np
import pytest

from slidesim import InputError, read_hazard_curve


@pytest.mark.parametrize(
    "text",
    [
        "pga_g,annual_rate\n0.1,0.01\n0.5,0.0004\n",
        "Site A\n\nReturn period (years);PGA (m/s²)\n2500;4,903325\n100;0,980665\n",
        "PGA [g]\tAnnual frequency of exceedance\n0.1\t1e-2\n0.5\t4e-4\n3\t0\n",
    ],
)
def test_as_people_save_it(tmp_path, text):
    (tmp_path / "h.csv").write_text(text, encoding="utf-16")
    curve = read_hazard_curve(tmp_path / "h.csv")
    np.testing.assert_allclose([curve["pga_g"], curve], [[0.1, 0.5], [0.01, 0.0004]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pga,rate\n0.1,0.01\n0.5,0.001\n", "a unit"),
        ("0.1,0.01\n0.5,0.001\n", "no column is PGA"),
        ("pga_g,value\n0.1,0.5\n0.5,0.02\n", "a probability or a return period"),
        ("pga_g,rate\n0.1,0.001\n0.5,0.01\n", "line 3: the rate of exceedance must fall"),
        ("pga_g,rate\n0.1,0.01\n0.5,-1\n", "line 3"),
    ],
)
def test_bad_input(tmp_path, text, words):
    (tmp_path / "h.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_hazard_curve(tmp_path / "h.csv")


RATES = np.array([0.01, 0.0004])
IN_50 = 1 - np.exp(-50 * RATES)


def curve_of(tmp_path, text, name="h.csv"):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_hazard_curve(tmp_path / name)


def columns(heading, values, title=""):
    return f"{title}PGA (g);{heading}\n0.1;{values[0]}\n0.5;{values[1]}\n"


SPELLINGS = {
    "rate|AFE|MAFE|λ|Annual Frequency of Exceedence|AnnualRate|rate (1/yr)|rate [yr^-1]|"
    "rate (a⁻¹)|exceedances per year|recurrence rate|rate in 1 year|Tasa anual de excedencia|"
    "annual rate of PGA exceedance|rate (site 2)|84th percentile annual rate": RATES,
    "rate in 50 years|rate_50yr|50-year rate|Rate per 50 yrs|frequency (1/50 a)|"
    "Number of exceedances in fifty years|RateIn50Years": 50 * RATES,
    "rate per century|annual rate (%)|rate per 100 years": 100 * RATES,
    "rate per 1,000 years|rate (1/ka)": 1000 * RATES,
    "rate per month": RATES / 12,
    "probability in 50 years|PoE (50 yr)|poe_50y|PoE50yr|50-Year Exceedance Probability|"
    "PE in 50 yrs|P(exceedance in 50 years)|probability of exceedance (T = 50.0 years)|"
    "Probabilidad de excedencia en 50 años|probability in 600 months": IN_50,
    "probability in 50 years (%)|% in 50 years|Percent chance in 50 years|PoE [% in 50 a]|"
    "poe_50yr_pct|Exceedance in 50 years (%)": 100 * IN_50,
    "annual probability|AEP|APoE|probability per year|probability in one year": -np.expm1(-RATES),
    "AEP (%)|annual probability, per cent": -100 * np.expm1(-RATES),
    "probability in 2.5 years|probability in 2,5 years": -np.expm1(-2.5 * RATES),
    "return period|Tr (anni)|RP [yr]|ARI|mean recurrence interval (years)|return_period_y": 1
    / RATES,
    "return period (months)": 12 / RATES,
    "return period (ka)": 0.001 / RATES,
}


@pytest.mark.parametrize(
    ("heading", "values"), [(h, v) for group, v in SPELLINGS.items() for h in group.split("|")]
)
def test_any_period_of_exposure(tmp_path, heading, values):
    np.testing.assert_allclose(curve_of(tmp_path, columns(heading, values)), RATES)


@pytest.mark.parametrize(
    "heading",
    [
        "poe",
        "poe_50",
        "rate 50",
        "probability (%)",
        "annual rate in 50 years",
        "annual probability (50 yr)",
        "log10 annual rate",
        "annual rate (x 1e-3)",
        "annual rate (10⁻³)",
        "rate in 50 years (%)",
        "AEP (1 in X)",
        "probability of non-exceedance in 50 years",
        "return period (1000 years)",
        "rate in 0 years",
        "rate in 2.500 years",
    ],
)
def test_an_ambiguous_heading_is_refused(tmp_path, heading):
    with pytest.raises(InputError, match=r"h\.csv: .* Write it like"):
        curve_of(tmp_path, columns(heading, RATES))


OPENQUAKE = (
    "#,,,,,\"generated_by='OpenQuake engine 3.19', kind='mean', investigation_time=50.0, "
    "imt='PGA'\"\nlon,lat,depth,poe-0.0010000,poe-0.1000000,poe-0.5000000\n"
    f"9.15,45.18,0.0,1.000000E+00,{IN_50[0]:.8E},{IN_50[1]:.8E}\n"
)
USGS = "name,lon,lat,0.1,0.5,7.38\nSalt Lake City UT,-111.9,40.75,1.0e-02,4.0e-04,0.0\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("h.csv", OPENQUAKE),
        ("PGA/curves.csv", USGS),
        ("h.csv", "# imt=PGA\n" + USGS),
        ("h.csv", f"# imt=PGA, investigation_time=50\niml,poe\n0.1,{IN_50[0]}\n0.5,{IN_50[1]}\n"),
        ("h.csv", "Ground Motion (g),Annual Frequency of Exceedence\n0.1,0.01\n0.5,4e-4\n"),
        ("h.csv", columns("PoE", IN_50, "Exposure time: 50 years\n")),
        ("h.csv", columns("probability", IN_50, "Probability of exceedance in 50 years\n")),
        ("h.csv", columns("rate", RATES, "Design: 10% probability of exceedance in 50 years\n")),
        ("h.csv", columns("annual rate", RATES, "Exposure time: 50 years\n")),
        ("h.csv", columns("PoE in 50 years", [f"{100 * p:.8f}%" for p in IN_50])),
        ("h.csv", columns("annual rate;PoE in 50 years", ["0.01;0.39", "0.0004;0.02"])),
        ("h.csv", columns("rate, 16th;mean rate", ["0.002;0.01", "0.0001;0.0004"])),
    ],
)
def test_the_files_of_hazard_programs(tmp_path, name, text):
    curve = curve_of(tmp_path, text, name)
    np.testing.assert_allclose([curve["pga_g"], curve], [[0.1, 0.5], RATES], rtol=1e-6)


def test_openquake_gives_pgv_in_cm_s(tmp_path):
    curve = curve_of(tmp_path, OPENQUAKE.replace("PGA", "PGV"))
    assert curve["pgv_cm_s"].values.tolist() == [0.1, 0.5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OPENQUAKE.replace("PGA", "SA(0.2)"), "nothing says that the curve is for PGA"),
        (OPENQUAKE.replace("investigation_time", "seed"), "period of exposure is not clear"),
        (OPENQUAKE + "9.2,45.2,0.0,1.0,0.3,0.01\n", "curves of 2 sites"),
        (USGS, "nothing says that the curve is for PGA"),
        (
            "1 s spectral acceleration\nGround motion (g),AFE\n0.1,0.01\n0.5,4e-4\n",
            "no column is PGA",
        ),
        (columns("rate", RATES, "Investigation time: 50 years\n"), "may be for one year"),
        (columns("PoE in 50 years", [39, 2]), "line 2: .* For per cent"),
        (columns("rate A;rate B", ["0.002;0.01", "0.0001;0.0004"]), "different curves"),
    ],
)
def test_a_file_that_leaves_a_doubt_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        curve_of(tmp_path, text)
