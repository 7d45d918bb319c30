import re

import pytest

from docs.verify_laws import FIGURES, PAGE, PLACE, TABLES, markdown

TEXT = PAGE.read_text("utf-8")
DECIMAL = re.compile(r"\d+\.\d+")


def test_the_page_shows_every_table_and_figure():
    assert [name for name, _ in PLACE.findall(TEXT)] == list(TABLES)
    assert re.findall(r"\(images/(.*)\.png\)", TEXT) == list(FIGURES)
    assert all((PAGE.parent / "images" / f"{name}.png").is_file() for name in FIGURES)


@pytest.mark.parametrize("name", TABLES)
def test_the_table_is_current(name):
    shown, now = dict(PLACE.findall(TEXT))[name], markdown(name)
    remedy = "run `python -m docs.verify_laws`"
    assert DECIMAL.sub("#", shown) == DECIMAL.sub("#", now), remedy
    # Another machine may round the last digit the other way.
    for old, new in zip(DECIMAL.findall(shown), DECIMAL.findall(now), strict=True):
        assert abs(int(old.replace(".", "")) - int(new.replace(".", ""))) <= 1, remedy
