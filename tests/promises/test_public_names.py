"""A program written against a release keeps working. Add lines to the list; never remove one."""

import inspect
from pathlib import Path

import slidesim
from slidesim.cli.app import build_app
from slidesim.study.building import MODELS, PICKED_BY
from slidesim.study.checking import choices_of, keys_of
from slidesim.study.map_table import LayerOptions
from slidesim.study.sweep_table import Distribution, Range

PROMISED = Path(__file__).with_name("public-names.txt")


def arguments_of(name, function):
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        by_place = "" if one.kind in (one.KEYWORD_ONLY, one.VAR_KEYWORD) else f" at {place}"
        default = "" if one.default is one.empty else f" = {one.default!r}"
        yield f"{name}({one.name}{by_place}{default})"


def python_names():
    for name in slidesim.__all__:
        member = getattr(slidesim, name)
        yield f"slidesim.{name}"
        if inspect.isfunction(member):
            yield from arguments_of(f"slidesim.{name}", member)
    for cls in (slidesim.Record, slidesim.MaterialPoint):
        yield from arguments_of(f"slidesim.{cls.__name__}", cls)
        yield from (f"slidesim.{cls.__name__}.{name}" for name in vars(cls) if name[0] != "_")


def options():
    app = build_app()
    for command in (name for name in app if not name.startswith("-")):
        for argument in app[command].assemble_argument_collection(
            default_parameter=app.default_parameter
        ):
            yield from (f"slidesim {command} {name}" for name in argument.names)


def scenario_keys():
    inner = {"sweep.vary": (Range, Distribution), "map.layer": (LayerOptions,)}
    for table, models in (MODELS | inner).items():
        for model in models:
            picked = f" {choices_of(model, PICKED_BY[table])[0]}" if table in PICKED_BY else ""
            for key in keys_of(model):
                yield f"[{table}{picked}] {key}"
                yield from (f"[{table}{picked}] {key} = {one}" for one in choices_of(model, key))


def public_names():
    return {*python_names(), *options(), *scenario_keys()}


def test_no_promise_is_broken():
    assert set(PROMISED.read_text(encoding="utf-8").splitlines()) - public_names() == set()


def test_nothing_becomes_public_by_accident():
    assert public_names() - set(PROMISED.read_text(encoding="utf-8").splitlines()) == set()
