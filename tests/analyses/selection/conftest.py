import pytest

import slidesim
from benchmarks.made_up_records import write_library
from slidesim.motion.selection import index
from slidesim.scenario.loading import scenario_from

EUROCODE = {"code": "eurocode_8", "ag_g": 0.25, "ground": "B"}


@pytest.fixture(autouse=True)
def _own_index(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(index, "index_folder", lambda: tmp_path_factory.getbasetemp() / "indexes")


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """120 horizontals of 60 stations and 6 earthquakes, as SLAMMER stores them."""
    folder = tmp_path_factory.mktemp("slammer [1]")
    write_library(folder, 120, events=6, samples=1000, step=0.02)
    return folder


@pytest.fixture
def select(library):
    def select(**keys):
        keys = {"library": library, "target": EUROCODE, **keys}
        return slidesim.select(scenario_from({"selection": keys}, None))

    return select
