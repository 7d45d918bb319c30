"""The manual's drawings name each key of their geometry, and no key that does not exist."""

import re
from itertools import combinations

import pytest

from docs.generate.drawings.geometries import FIGURES
from docs.generate.drawings.sheet import KEY_COLOUR
from slidesim.geometry.flexible_mass import FlexibleMass
from slidesim.geometry.linked_slope import LinkedSlope
from slidesim.scenario.from_keys import models_by_name
from slidesim.scenario.table_errors import keys_of

BUILT_IN = dict(models_by_name("slope"))


def texts_of(figure):
    return [text for axes in figure.axes for text in axes.texts if text.get_text()]


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_drawing_has_every_key_where_it_can_be_read(name):
    model, figure = BUILT_IN[name], FIGURES[f"geometry-{name}"]()
    refused = set(keys_of(FlexibleMass)) if issubclass(model, LinkedSlope) else set()
    keys = " ".join(one.get_text() for one in texts_of(figure) if one.get_color() == KEY_COLOUR)
    drawn = set(re.findall(r"\S+", keys)) - {"or", "[joint]"}
    assert drawn == set(keys_of(model)) - refused - {"geometry"}

    figure.draw_without_rendering()
    boxes = {one: one.get_window_extent() for one in texts_of(figure)}
    inside = figure.bbox.count_contains
    assert [one for one, box in boxes.items() if inside(box.corners()) < 4] == []
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
