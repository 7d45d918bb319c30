"""Softening, free sliding, wedges and sections against cases that were solved elsewhere."""

import json
import math

import pytest

import slidesim
from slidesim.scenario.loading import scenario_from
from tests.cases import G
from tests.support import RECORDS

STATICS = ("static_factor_of_safety", "pseudostatic_factor_of_safety", "initial_yield_acceleration")


@pytest.mark.parametrize("kind", ["softening", "free", "wedge", "section"])
def test_reference_cases(reference, kind):
    lines = (reference / "mechanisms.jsonl").read_text(encoding="utf-8").splitlines()
    cases = [case for case in map(json.loads, lines) if case["kind"] == kind]
    assert len(cases) >= 10
    for case in cases:
        result = slidesim.run(scenario_from(case["scenario"], RECORDS.parent / "case.toml"))
        found, expected = result.isel(polarity=0), dict(case["expected"])
        status = found["status"].flag_meanings.split()[found["status"].item()]
        assert status == expected.pop("status"), case
        for key, value in expected.items():
            name = key.removesuffix("_m").removesuffix("_g")
            tolerance = {"rel": 1e-3} if name in STATICS else {"rel": 0.01, "abs": 2e-4}
            ours = found[name].item() / (G if key.endswith("_g") else 1)
            assert ours == pytest.approx(math.inf if value is None else value, **tolerance), case
