import numpy as np
import pytest

from slidesim.gis import grid
from slidesim.gis.sheets import cellwise, greatest, kept
from tests.support import from_array


@pytest.mark.parametrize("on_disk", [False, True])
def test_a_sheet_gives_what_numpy_gives(tmp_path, monkeypatch, on_disk):
    monkeypatch.setattr(grid, "_STRIP_CELLS", 20)
    values = np.random.default_rng(1).normal(size=(11, 7)).astype("f4")
    values[:4] = np.nan
    sheet = kept(np.exp(from_array(values)) * 2, tmp_path if on_disk else None)
    expected = np.exp(values) * 2
    np.testing.assert_array_equal(sheet.whole(), expected)
    np.testing.assert_array_equal(sheet[5:8], expected[5:8])
    assert greatest(sheet) == np.nanmax(expected)
    assert (sheet > 3).count() == (expected > 3).sum()
    assert (sheet > 3).first() == np.argmax(expected > 3)
    assert (sheet < 0).first() is None
    assert cellwise(np.hypot, 3, 4) == 5
    assert not list(tmp_path.iterdir())
