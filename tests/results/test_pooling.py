"""Statistics that are read in blocks, against NumPy and SciPy on the whole."""

import numpy as np
import pytest
import xarray as xr
from scipy.stats import rankdata

from slidesim.results import blocks, pooling
from slidesim.results.pooling import Codes


def made_up(seed):
    """Slips of both signs with rests, collapses and ties, in groups of which one is empty."""
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(1, 12, 3))
    slip = random.lognormal(-3, random.choice([1e-13, 0.1, 8]), shape) * random.choice(
        [-1, 1], shape
    )
    for value in (0.0, np.inf, 0.1234):
        slip[random.random(shape) < random.choice([0, 0.2, 0.6])] = value
    first = xr.Variable(("c", "a"), random.integers(0, 3, (shape[2], shape[0])))
    second = xr.Variable("b", random.integers(0, 2, shape[1]))
    return xr.DataArray(slip, dims=("a", "b", "c")), [Codes(first, 4), Codes(second, 2)]


@pytest.mark.parametrize("seed", range(24))
def test_counts_and_quantiles_are_exact(seed, monkeypatch):
    monkeypatch.setattr(blocks, "_CASES", (7, 50, 10_000)[seed % 3])
    monkeypatch.setattr(pooling, "_BINS", 1 << 14)
    slip, by = made_up(seed)
    by, shares = by[: seed // 3 % 3], [0, 0.17, 0.5, 1]
    cases, hits = pooling.cases_by(slip, by), pooling.hits_by(slip, by, [0.01, np.inf])
    found = pooling.quantiles_by(slip, by, shares)
    for cell in np.ndindex(cases.shape):
        own = np.ones(slip.shape, bool)
        for codes, group in zip(by, cell, strict=True):
            own &= codes.numbers.set_dims(slip.sizes).values == group
        sizes = sorted(np.abs(slip.values[own]))
        assert cases[cell] == len(sizes)
        assert hits[:, *cell].tolist() == [sum(x >= 0.01 for x in sizes), sizes.count(np.inf)]
        places = [min(int(share * len(sizes)), len(sizes) - 1) for share in shares]
        np.testing.assert_array_equal(
            found[:, *cell], [sizes[n] for n in places] if sizes else np.nan
        )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("most", [7, 10_000])
def test_ranks_and_the_span(seed, most, monkeypatch):
    monkeypatch.setattr(blocks, "_CASES", most)
    slip = made_up(seed)[0]
    sizes = np.abs(slip.values).ravel()
    # Sizes that are read in blocks tie if they agree to about five figures.
    least, greatest = (rankdata(sizes, how) for how in ("min", "max"))
    if most < sizes.size:
        least = np.searchsorted(np.sort(sizes), sizes * (1 - 1e-4)) + 1
        greatest = np.searchsorted(np.sort(sizes), sizes * (1 + 1e-4), "right")
    ranks = pooling.ranking(slip)(sizes) + (sizes.size + 1) / 2
    assert ((least <= ranks) & (ranks <= greatest)).all()
    assert ranks.sum() == sizes.size * (sizes.size + 1) / 2
    finite = sizes[sizes < np.inf]
    expected = (sizes.size, sizes.size - finite.size, finite.size, finite.min(), finite.max())
    assert pooling.span_of(slip) == expected
