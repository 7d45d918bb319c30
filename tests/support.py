"""Places and checks that many tests share."""

from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parents[1]
RECORDS = ROOT / "records"
SCENARIOS = ROOT / "scenarios"
SLAMMER_RECORDS = Path(find_spec("pyslammer").origin).parent / "sample_ground_motions"


def assert_follows_cf(path):
    from compliance_checker.runner import CheckSuite, ComplianceChecker

    CheckSuite.load_all_available_checkers()
    report = path.with_suffix(".cf.txt")
    passed, crashed = ComplianceChecker.run_checker(
        str(path), ["cf:1.11"], 0, "normal", output_filename=str(report)
    )
    assert passed and not crashed, report.read_text()


def from_array(values):
    from slidesim.gis.sheets import Sheet

    return Sheet(values.shape, values.__getitem__)
