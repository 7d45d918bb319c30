import pytest

from slidesim.motion import read_records


@pytest.fixture
def read(tmp_path):
    """Read bytes or text from a file whose name tells nothing, and would fail as a glob."""

    def run(data, station_xml="", **options):
        path = tmp_path / "a [1] b.dat"
        path.write_bytes(data if isinstance(data, bytes) else data.encode("utf-8"))
        if station_xml:
            options["inventory"] = tmp_path / "station [1].xml"
            options["inventory"].write_text(station_xml, encoding="utf-8")
        return read_records(path, **options)

    return run
