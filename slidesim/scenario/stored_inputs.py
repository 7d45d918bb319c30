"""The scenario of a stored result, as a file that runs and as keys that a reader can follow."""

import glob
import json
import os
from pathlib import Path

import tomli_w
import xarray as xr

from slidesim.results.stored import given_scenario, stored_scenario
from slidesim.scenario.from_keys import MODELS, kind_of, model_for
from slidesim.scenario.motion_table import FILE_KEYS
from slidesim.scenario.table_errors import keys_of


def scenario_text(dataset: xr.Dataset, folder: Path) -> str:
    """The stored scenario as TOML, with its paths starting from `folder`."""
    document, source = given_scenario(dataset)
    inputs = json.loads(dataset.attrs["input_sha256"])
    try:
        way = Path(os.path.relpath(source.parent, folder))
    except ValueError:  # another drive
        way = source.parent

    def moved(value: object, key: str) -> object:
        if isinstance(value, dict):
            return {name: moved(item, name.rpartition(".")[2]) for name, item in value.items()}
        if isinstance(value, list):
            return [moved(item, key) for item in value]
        if not isinstance(value, str) or key == "title" or value.startswith(("sample:", "~/")):
            return value
        if value not in inputs and key not in (*FILE_KEYS, "suite", "library"):
            return value
        start = way if value in inputs else Path(glob.escape(way.as_posix()))  # or it is a pattern
        return Path(os.path.normpath(start / value.replace("\\", "/"))).as_posix()

    return tomli_w.dumps({name: moved(item, name) for name, item in document.items()})


def key_meanings(dataset: xr.Dataset) -> dict[str, str]:
    """What each dotted key means, in the words of the scenario's own law and geometry."""
    document, meanings = stored_scenario(dataset)[0], {}
    places = {table: document.get(table) for table in MODELS}
    places |= {f"joints.{name}": keys for name, keys in document.get("joints", {}).items()}
    for place, keys in places.items():
        table = kind_of(place)
        chosen = model_for(table, keys if isinstance(keys, dict) else {})
        # The last to have a key explains it: the scenario's own, or else the commonest.
        for model in filter(None, (*reversed(MODELS[table]), chosen)):
            for key, name in keys_of(model).items():
                meanings[f"{place}.{key}"] = model.model_fields[name].description or ""
    return meanings
