"""What runs, sweeps and reports may expect of every geometry."""

import numpy as np
import pytest

import slidesim
from slidesim.analyses.statics import statics_of
from slidesim.core.tables import Deferred
from slidesim.geometry import GEOMETRIES
from slidesim.scenario.resolving import resolve
from tests.cases import JOINT, G
from tests.geometry.examples import SLOPES, on_joints

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(params=GEOMETRIES, ids=lambda model: model.__name__)
def scenario(request):
    found = on_joints(SLOPES[request.param.model_fields["geometry"].default], JOINT)
    assert type(found.slope) is request.param
    return found


def numbers(slope):
    return {key: value for key, value in slope if isinstance(value, float)}


def statics(scenario):
    return statics_of(resolve(scenario))


def test_every_key_is_described_and_bounded(scenario):
    slope = scenario.slope
    for key, field in type(slope).model_fields.items():
        assert key == "geometry" or field.description
        unbounded = slope.is_numeric(key) and not slope.bounds(key)
        for absurd in (-1e3, 1e3) if unbounded else ():
            with pytest.raises(slidesim.InputError, match=key):
                slope.with_values({key: absurd})


def test_the_description_is_a_sentence_that_cites_its_references(scenario):
    assert scenario.slope.description.endswith(".")
    assert all(name in scenario.slope.description for name in scenario.slope.references)


def test_an_array_in_any_key_gives_what_each_case_gives_alone(scenario):
    for key, value in numbers(scenario.slope).items():
        values = np.array([value, value * 0.99 + 0.01])
        batch = statics(scenario.with_values({f"slope.{key}": values}))
        for case, one in enumerate(values):
            for name, alone in statics(scenario.with_values({f"slope.{key}": float(one)})).items():
                assert np.broadcast_to(batch[name], 2)[case] == pytest.approx(np.ravel(alone)[0]), (
                    key
                )


def test_a_key_that_comes_later_trips_nothing(scenario):
    for key in numbers(scenario.slope):
        assert not list(scenario.slope.model_copy(update={key: Deferred()}).conflicts())


def test_it_starts_to_slide_at_its_yield_acceleration(scenario):
    level = statics(scenario)["initial_yield_acceleration"].item() / G
    assert 0 < level < 1
    for share in (0.999, 1.001):
        pulse = slidesim.Record(np.array([0, 1, 1, 0]) * level * share, 0.01)
        result = slidesim.run(on_joints(scenario.document()["slope"], JOINT, pulse))
        assert (result["permanent_displacement"].item() > 0) == (share > 1)
    if scenario.joint:
        shaken = scenario.with_values({"analysis.seismic_coefficient": level})
        assert statics(shaken)["pseudostatic_factor_of_safety"] == pytest.approx(1)
        assert statics(shaken)["static_factor_of_safety"] > 1


def test_the_sketch_has_a_mass_and_finite_points(scenario):
    facts = {name: np.ravel(value)[0] for name, value in resolve(scenario).model.facts.items()}
    sketch = scenario.slope.sketch(facts)
    shapes = [shape for panel in sketch.panels for shape in panel.shapes]
    assert sketch.caption
    assert "mass" in {shape.role for shape in shapes}
    assert all(np.isfinite(shape.points).all() for shape in shapes)
