import pytest

from slidesim.core import overlap


@pytest.mark.parametrize("threads", [1, 4096])
def test_results_come_in_order_and_few_works_are_taken_ahead(threads, monkeypatch):
    monkeypatch.setattr(overlap, "thread_count", lambda: threads)
    taken = []

    def works():
        for number in range(20):
            taken.append(number)
            yield lambda n=number: 1 / (9 - n)

    results = overlap.overlapped(works())
    assert [next(results) for _ in range(9)] == [1 / (9 - n) for n in range(9)]
    assert len(taken) <= 11
    with pytest.raises(ZeroDivisionError):
        next(results)
