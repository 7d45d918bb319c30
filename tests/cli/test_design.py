"""The whole design job, on the included records."""

from pathlib import Path

SCENARIO, ANCHOR = "scenarios/design-anchors.toml", "slope.anchor_force_kn_per_m"


def test_two_per_cent_more_force_meets_the_limit_and_two_per_cent_less_does_not(cli):
    cli("init")
    quiet = ("--no-plots", "--json")
    assert len(cli("select", SCENARIO, *quiet).json["records"]) == 5
    search = ("--displacement-cm=5", "--over=mean", f"--key={ANCHOR}")
    force = cli("threshold", SCENARIO, *search, *quiet).json["suite"]["value"]
    for factor, passes in ((0.98, False), (1.02, True)):
        found = cli("sweep", SCENARIO, f"--set={ANCHOR}={factor * force}", *quiet).json
        slips = [one["displacement_m"] for one in found["suite"]["records"]]
        assert (sum(slips) / 5 < 0.05) == found["suite"]["verdicts"][0]["mean_passes"] == passes

    assert cli("report", "outputs/design-anchors/sweep.nc", "--no-plots").status == 0
    page = Path("outputs/design-anchors/report.html").read_text(encoding="utf-8")
    order = ["The slope", "Static factor of safety", "kobe-1995", "Records over it", "Cross-check"]
    places = [page.index(words) for words in (found["finding"], *order, "<h2>Inputs")]
    assert places == sorted(places)


def test_a_large_force_is_written_out(cli):
    cli("init")
    search = ("--factor-of-safety=4", "--key=slope.anchor_force_kn", "--no-plots")
    found = cli("threshold", "scenarios/statics.toml", *search)
    force = cli("threshold", "scenarios/statics.toml", *search, "--json").json["results"][0][
        "value"
    ]
    assert force > 10_000
    assert f"{force:,.0f}" in found.out
    assert "e+0" not in found.out + found.err
