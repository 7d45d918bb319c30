import errno
import html
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from affine import Affine

import slidesim
from slidesim.present.figures.sketch import slope_sketch
from tests.analyses.map import samples as maps
from tests.analyses.map.samples import COULOMB, random, raster, scenario_file
from tests.support import ROOT, SCENARIOS

STORED = ROOT / "tests" / "promises" / "format_1"
NASTY = '=1+1 <script>alert("x")</script> $5 and $6 滑坡 {{ 7 * 7 }}'


@pytest.mark.parametrize("kind", ["run", "sweep", "map", "shear"])
def test_the_page_stands_alone_in_a_browser(cli, browser, kind):
    made = cli(kind, STORED / f"{kind}.toml", "--set", f"title={NASTY}", "--no-plots", "--json")
    report = cli("report", made.json["files"][0], "--json").json
    address = Path(report["files"][0]).resolve().as_uri()

    page, heard = browser.new_page(offline=True), []
    page.on("console", lambda message: heard.append(message.text))
    page.on("pageerror", lambda error: heard.append(str(error)))
    page.on("request", lambda request: heard.append(request.url))
    page.goto(address)
    assert [text for text in heard if not text.startswith("data:")] == [address]
    assert page.inner_text("h1") == page.title() == NASTY
    assert page.inner_text("h1 + p") == report["finding"]
    assert page.locator("script").count() == 2 * (kind == "map")  # its viewer, and the data
    widths = page.eval_on_selector_all("img", "all => all.map(one => one.naturalWidth)")
    figures = [file for file in report["files"] if file.endswith(".png")]
    assert len(widths) == len(figures) + (kind != "shear")  # and the sketch
    assert min(widths) > 0
    page.set_viewport_size({"width": 660, "height": 900})  # the text width of A4 paper
    assert page.evaluate("document.documentElement.scrollWidth") <= 660
    headings = ["Results", "Inputs", "Warnings", "Method", "References", "Provenance"]
    assert [text for text in page.locator("h2").all_inner_texts() if text in headings] == headings


def page_of(cli, command, scenario, *options):
    made = cli(command, SCENARIOS / scenario, *options, "--no-plots", "--json", "--out", "o").json
    assert cli("report", made["files"][0], "--no-plots").status == 0
    return html.unescape(Path("o/report.html").read_text(encoding="utf-8"))


def test_the_method_is_that_of_the_scenario(cli):
    page = page_of(cli, "run", "plane-failure.toml")
    assert "<li>Hoek & Bray (1981)" in page
    assert "<li>Fei & Choo (2022)" in page
    assert "<td>1500</td><td>kN/m</td>" in page
    assert "Dong" not in page
    page = page_of(cli, "run", "flexible-embankment.toml")
    assert "<li>Jibson et al. (2013)" in page
    assert "Barton" not in page


def test_a_run_shows_its_own_values_and_not_the_sweeps(cli):
    file = "motion.file=../records/northridge-1994-pac-175.csv"
    options = ("--set", file, "--set", "motion.scale_to_pga_g=0.3")
    page = page_of(cli, "run", "sweep-records.toml", *options).partition("<details>")[0]
    assert "<code>dip_deg</code></th><td>24</td><td>°</td>" in page
    assert page.count("[sweep") == page.count("<li>The [sweep] table has no effect in a run.") == 1


def test_every_choice_has_its_words():
    from slidesim.present.report.method import _CHOICES
    from slidesim.scenario.from_keys import MODELS
    from slidesim.scenario.table_errors import choices_of, keys_of

    for dotted, texts in _CHOICES.items():
        table, key = dotted.split(".")
        models = [model for model in MODELS[table] if key in keys_of(model)]
        assert set(texts) == {choice for model in models for choice in choices_of(model, key)}


@pytest.mark.parametrize("crack_depth_m", [0, 10, 27])
def test_the_sketch_is_the_block_that_was_solved(crack_depth_m):
    overrides = {"slope.crack_depth_m": crack_depth_m}
    scenario = slidesim.load_scenario(SCENARIOS / "plane-failure.toml", overrides)
    axes = slope_sketch(slidesim.run(scenario)).figure.axes[0]
    x, y = axes.patches[0].get_xy().T
    area = abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
    base = (30 - crack_depth_m) / 0.5  # at a dip of 30°
    assert area == pytest.approx(scenario.slope.mean_thickness() * base)
    assert axes.get_aspect() == 1


@pytest.mark.parametrize(
    ("command", "scenario", "name"),
    [
        ("run", "aftershocks.toml", "result.nc"),
        ("run", "bedding-landslide.toml", "result.nc"),
        ("sweep", "sweep-fragility.toml", "sweep.nc"),
        ("map", STORED / "map.toml", "map.nc"),
    ],
)
def test_the_scenario_comes_back_out(cli, command, scenario, name):
    smaller = ["--set", "sweep.samples=2"] * (command == "sweep")
    cli(command, SCENARIOS / scenario, *smaller, "--no-plots", "--out", "first")
    cli("report", f"first/{name}", "--no-plots", "--out", "far/away")
    assert cli(command, "far/away/report-scenario.toml", "--no-plots", "--out", "again").status == 0
    first, again = (slidesim.open_result(f"{f}/{name}") for f in ("first", "again"))
    assert again["permanent_displacement"].variable.equals(first["permanent_displacement"].variable)


def test_repeating_a_result_tells_of_a_changed_record(cli):
    shutil.copytree(STORED, "kept")
    assert not any("changed" in text for text in repeated_warnings(cli))
    with Path("kept/pulse.csv").open("a") as record:
        record.write("4.02,0\n")
    assert "pulse.csv has changed since the stored result was computed." in repeated_warnings(cli)


def repeated_warnings(cli):
    return cli("run", "kept/result.nc", "--no-plots", "--json").json["warnings"]


def test_post_processing_a_map(cli):
    shutil.copytree(STORED, "kept")
    cli("map", "kept/map.toml", "--set", "map.baseline=peak", "--no-plots", "--out", "peak")
    Path("slides.csv").write_text("x,y\n400065,3800035\n")
    options = ["--compare", "peak/map.nc", "--inventory", "slides.csv", "--limits-cm", "2,7", "30"]
    done = cli("report", "kept/map.nc", *options, "--inventory-crs", "EPSG:32611")
    assert done.status == 0, done.err
    page = html.unescape(Path("kept/report.html").read_text(encoding="utf-8"))
    for words in (
        "2 to 7 cm",
        "≥ 30 cm",
        "0 km² less far",
        "ROC curve",
        "slope alone",
        "never exceeds 0.335",
    ):
        assert words in page
    assert "give numbers" in cli("report", "kept/map.nc", "--limits-cm", "few").err
    assert "result.nc: " in cli("report", "kept/map.nc", "--compare", "kept/result.nc").err
    assert "are for a map" in cli("report", "kept/result.nc", "--limits-cm", "1").err


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda result: xr.Dataset({"a": 1}), "not a slidesim result"),
        (lambda result: result.assign_attrs(slidesim_format=2), "upgrade slidesim"),
        (lambda result: result.assign_attrs(slidesim_kind="os"), "not a slidesim result"),
        (lambda result: result.assign_attrs(scenario="= ="), "not a slidesim result"),
        (lambda result: result.drop_vars("velocity"), "not a whole slidesim result"),
        (lambda result: result.isel(polarity=0), "not a whole slidesim result"),
    ],
)
def test_a_file_that_is_not_our_result(cli, spoil, words):
    spoil(slidesim.open_result(STORED / "result.nc")).drop_encoding().to_netcdf("other.nc")
    refused = cli("report", "other.nc")
    assert (refused.status, "other.nc: " in refused.err, words in refused.err) == (2, True, True)


def test_a_cut_or_foreign_file(cli):
    Path("cut.nc").write_bytes((STORED / "result.nc").read_bytes()[:3000])
    assert "cut short" in cli("report", "cut.nc").err
    assert "not a NetCDF file" in cli("report", STORED / "run.toml").err
    assert "no such file" in cli("report", "gone.nc").err


def test_a_full_disk_leaves_the_earlier_report(cli, monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("report.html").write_text("earlier")
    monkeypatch.setattr(Path, "write_text", full)
    refused = cli("report", STORED / "shear.nc", "--out", ".")
    assert (refused.status, "No space left" in refused.err) == (2, True)
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [
        ("report.html", "earlier")
    ]


def zoned_map(cli):
    shutil.copytree(STORED, "kept")
    head = Path("kept/hillside.asc").read_text().splitlines()[:5]
    Path("kept/zones.asc").write_text("\n".join(head + ["1 1 1 1 1 2 2 2"] * 6))
    zone = ["map.zones=zones.asc", "map.zone.2.law=coulomb", "map.zone.2.friction_deg=30"]
    return cli(
        "map", "kept/map.toml", *(f"--set={one}" for one in zone), "--no-plots", "--out", "a"
    )


def test_a_zones_law_does_not_inherit_the_stored_defaults_of_another(cli):
    assert zoned_map(cli).status == 0
    cli("report", "a/map.nc", "--no-plots")
    page = html.unescape(Path("a/report.html").read_text(encoding="utf-8"))
    assert 'With "coulomb": The joint has Coulomb' in page
    first = slidesim.open_result("a/map.nc")
    Path("kept/stored.toml").write_text(first.attrs["scenario"])
    for source in ("a/map.nc", "a/report-scenario.toml", "kept/stored.toml"):
        again = slidesim.displacement_map(slidesim.load_scenario(source))
        assert again["permanent_displacement"].equals(first["permanent_displacement"])


@pytest.mark.parametrize("own", [[], ["joint.rate_floor=0.9"]])
def test_a_change_of_law_is_the_same_on_a_stored_scenario(cli, own):
    cli("run", STORED / "run.toml", *(f"--set={one}" for one in own), "--no-plots", "--out", "a")
    cli("report", "a/result.nc", "--no-plots")
    for source in ("a/result.nc", "a/report-scenario.toml"):
        joint = slidesim.load_scenario(source, ["joint.law=barton-bandis"]).joint
        assert joint.rate_floor == (0.9 if own else 1)


@pytest.mark.parametrize(
    "keys",
    [
        ["slope.geometry=newmark", "slope.ky_g=values.asc"],
        ["slope.water_ratio=values.asc"],
        ["joint.wear_a=values.asc", "joint.rate_floor=values.asc", "map.baseline=peak"],
    ],
)
def test_a_map_with_rasters_for_keys_reports(cli, keys):
    shutil.copytree(STORED, "kept")
    head = Path("kept/hillside.asc").read_text().splitlines()[:5]
    Path("kept/values.asc").write_text("\n".join(head + ["0.2 " * 8] * 6))
    made = cli(
        "map", "kept/map.toml", *(f"--set={one}" for one in keys), "--no-plots", "--out", "a"
    )
    assert made.status == 0, made.err
    assert cli("report", "a/map.nc", "--no-plots").status == 0
    assert "values.asc" in Path("a/report.html").read_text(encoding="utf-8")


def test_a_pattern_under_a_folder_with_brackets(cli):
    shutil.copytree(STORED, "site [A]")
    vary = '--set=sweep.vary.motion.file="*.csv"'
    cli("sweep", "site [A]/sweep.toml", vary, "--no-plots", "--out", "a")
    cli("report", "a/sweep.nc", "--no-plots")
    assert cli("sweep", "a/report-scenario.toml", "--no-plots", "--json").json["cases"] == 80


def test_every_predictor_is_scored_on_the_same_cells_and_is_in_the_json(cli):
    slopes, pga = random(10, 29), random(0.6, 0.7, seed=1)
    friction = np.where(slopes > 24, np.nan, 30).astype(np.float32)
    slid = random(0, 1, seed=2) > 0.6
    layers = {"dem": None, "slope": raster("s.tif", slopes), "slope_units": "degrees"}
    joint = {**COULOMB, "friction_deg": raster("f.tif", friction)}
    scenario = scenario_file({**layers, "pga_g": raster("p.tif", pga)}, joint=joint)
    cli("map", scenario, "--no-plots", "--out", "o")
    inventory = raster("i.tif", slid.astype(np.uint8))
    arguments = ("report", "o/map.nc", "--inventory", inventory, "--compare", "o/map.nc")
    found, printed = cli(*arguments, "--json").json, cli(*arguments, "--no-plots").out

    result, known = slidesim.open_result("o/map.nc"), slopes <= 24
    slips = result["permanent_displacement"].values
    for name, values in {
        "permanent_displacement": slips,
        "terrain_slope": slopes,
        "pga": pga,
    }.items():
        above = values[slid & known][:, None] > values[~slid & known]
        assert found["scores"][name] == pytest.approx(above.mean())
        alone = slidesim.inventory_score(result, inventory, by=name)["area_under_curve"]
        assert float(alone) == found["scores"][name]
    assert found["inventory"]["landslides"] == (slid & known).sum()
    assert found["change_area_km2"]["no change"] == pytest.approx(known.sum() * 9e-4, rel=2e-3)
    assert printed.split("\n\n")[:-1] == [found["finding"], *found["notes"]]


@pytest.mark.parametrize(("south_up", "most_pixels"), [(False, 1000), (True, 20)])
def test_a_map_can_be_zoomed_and_read(browser, tmp_path, monkeypatch, south_up, most_pixels):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("slidesim.present.report.viewer._MOST_PIXELS", most_pixels)
    monkeypatch.setattr("slidesim.export.reporting.plot", lambda _: {})
    place = Affine(30, 0, 500_000, 0, 30 if south_up else -30, 4_000_000)
    maps.raster("dem.tif", maps.random(0, 30), place)
    zones = {
        "zones": maps.raster("z.tif", maps.random(1, 1), place),
        "zone": {"1": {"name": NASTY}},
    }
    result = maps.mapped(zones)
    page = browser.new_page(offline=True)
    page.goto(slidesim.report(result, "out", plots=False)[0].resolve().as_uri())
    canvas = page.locator("#viewer-canvas")

    def read(right, down):
        size = canvas.bounding_box()
        canvas.click(position={"x": size["width"] / 2 + right, "y": size["height"] / 2 + down})
        facts = dict(row.split("\t") for row in page.locator("#viewer-cell tr").all_inner_texts())
        return facts, *map(int, facts["Row, column"].split(", "))

    canvas.wait_for()
    facts, row, column = read(160, -160)  # a cell is about 64 pixels wide
    cell, sizes = result.isel(y=row, x=column), abs(result.permanent_displacement)
    if south_up:
        assert (row, column // 2) == (6, 3) and sizes[row, column] == sizes[6:, 6:8].max()
    else:
        assert (row, column) == (1, 7)
    assert facts["x, y"] == f"{float(cell.x):.1f}, {float(cell.y):.1f}"
    assert facts["Displacement"] == f"{100 * float(cell.permanent_displacement):.3g} cm"
    assert facts["Static factor of safety"] == f"{float(cell.static_factor_of_safety):.3g}"
    assert (facts["Zone"], facts["PGA"]) == (NASTY, "0.5 g")
    if not south_up:
        page.click("#viewer-in")
        assert read(160, -160)[1:] == (2, 6)
        canvas.hover()
        page.mouse.down()
        page.mouse.move(*(canvas.bounding_box()[key] + 256 for key in "xy"))
        page.mouse.up()
        assert read(160, -160)[1:] == (2, 7)
        before = canvas.screenshot()
        page.select_option("#viewer-layer", "Slope")
        assert "25 to 35°" in page.inner_text("#viewer-key") and canvas.screenshot() != before
