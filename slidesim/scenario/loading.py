"""Reading a scenario file, with overrides of its keys."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import cast

from slidesim.core.confinement import is_allowed
from slidesim.core.errors import InputError
from slidesim.core.messages import coded
from slidesim.core.tables import GivenKeys, Keys
from slidesim.geometry.section import POLYLINES
from slidesim.results.stored import given_scenario, is_netcdf, open_stored
from slidesim.scenario.case_table import keys_from_cases
from slidesim.scenario.from_keys import PICKED_BY, build_tables, kind_of, model_for
from slidesim.scenario.motion_table import FILE_KEYS
from slidesim.scenario.scenario import Scenario
from slidesim.scenario.table_errors import keys_of
from slidesim.tabular import file_of, read_text

PATH_KEYS = (*FILE_KEYS, *POLYLINES, "hazard_curve", "catalogue", "cases")
_HINTS = (
    (r"[“”‘’]", 'use straight quotes (")'),
    (r'"[^"]*\\', "write a path with / or in 'single quotes'"),
    (r"=\s*-?\d+,\d", "write a decimal point, not a comma"),
    (r"=\s*-?\.\d|=\s*-?\d+\.(?!\d)", "write a digit on both sides of the point, as in 0.5"),
    (r"=\s*-?[\d.]+\s*[^\d\s#.]", "write the number alone: its unit is in the key's name"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in lower case"),
    (r"=\s*[A-Za-z./]", "put text in quotes"),
)


Overrides = GivenKeys | Iterable[str] | None


def load_scenario(path: str | os.PathLike[str], overrides: Overrides = None) -> Scenario:
    """Read a scenario file, or the scenario stored in a result. All mistakes are listed at once.

    Parameters
    ----------
    path
        A TOML file, or a result's NetCDF file. The paths in it start from its folder.
    overrides
        Keys such as `"joint.jrc"` with their values, or texts such as `"joint.jrc=8"`. A key's
        name gives its unit.

    Returns
    -------
    Scenario
        The checked tables, for `run`, `sweep` and the other analyses.

    Examples
    --------
    >>> slidesim.load_scenario("scenarios/bedding-landslide.toml", {"joint.jrc": 5}).joint.jrc
    5.0
    """
    source, digests = Path(path), {}
    if is_netcdf(source):
        result = open_stored(source)
        document, source = given_scenario(result)
        digests = json.loads(result.attrs["input_sha256"])
    else:
        document = parse_keys(read_text(source), source)
    scenario = scenario_from(overridden(document, overrides, source.parent), source)
    return scenario.model_copy(update={"stored_digests": digests})


def parse_keys(text: str, source: Path) -> Keys:
    """The nested keys in a scenario file's text, not yet checked."""
    return cast(Keys, _lower_keys(_parse(text, source), source))


def scenario_from(document: GivenKeys, source: Path | None) -> Scenario:
    fields, problems = build_tables(document, source, keys_from_cases(document, source))
    scenario = Scenario.model_construct(**fields, source=source)
    problems += (coded(one, "conflict") for one in scenario.conflicts())
    if problems := [*problems, *scenario.missing_files()]:
        raise scenario.error(*problems)
    return scenario


def overridden(document: GivenKeys, overrides: Overrides, folder: Path = Path()) -> Keys:
    """A copy with dotted keys set, or removed where the value is None.

    A change of law or geometry drops the keys that only the former one took.
    """
    if not isinstance(overrides, Mapping):
        overrides = dict(_parse_override(text, folder) for text in overrides or ())
    changed: Keys = {key: _copy(value) for key, value in document.items()}
    for dotted, choice in overrides.items():
        *place, key = dotted.split(".")
        table, keys = kind_of(dotted), changed
        for part in place:
            keys = keys.get(part, {}) if isinstance(keys, dict) else {}
        if key == PICKED_BY.get(table) and choice is not None and isinstance(keys, dict):
            old, new = model_for(table, keys), model_for(table, {key: choice})
            for name in keys_of(old).keys() - keys_of(new).keys() if old and new else ():
                keys.pop(name, None)
    if overrides.get("slope.geometry") == "newmark":
        changed.pop("joint", None)
        changed.pop("joints", None)
    for dotted, value in overrides.items():
        parts = dotted.split(".", 2 if dotted.startswith(("sweep.vary.", "map.vary.")) else -1)
        _assign(changed, parts, value, dotted)
    return changed


def _copy(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _copy(item) for key, item in value.items()}
    return [_copy(item) for item in value] if isinstance(value, list) else value


def _assign(table: object, parts: list[str], value: object, dotted: str) -> None:
    key, *rest = parts
    if isinstance(table, list) and not key.isdecimal():
        for item in table:
            _assign(item, parts, value, dotted)
    elif isinstance(table, list) and rest and 1 <= int(key) <= len(table):
        _assign(table[int(key) - 1], rest, value, dotted)
    elif not isinstance(table, dict):
        raise _bad_override(f"{dotted}: the scenario has no such table; write table.key=value")
    elif rest:
        _assign(table.setdefault(key, {}), rest, value, dotted)
    elif value is None:
        if table.pop(key, None) is None:
            raise _bad_override(f"{dotted}= removes a key, but the scenario does not have it")
    else:
        table[key] = value


def _bad_override(problem: str) -> InputError:
    return InputError(f"`overrides` {problem}", code="bad-override", argument="overrides")


def _parse_override(text: str, folder: Path) -> tuple[str, object]:
    key, equals, written = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise _bad_override(f"{text}: write table.key=value, such as joint.jrc=8")
    key = key.lower().replace('"', "")
    name = key.rpartition(".")[2]
    is_text = name in ("title", *PATH_KEYS) and not written.startswith(("'", '"', "["))
    value: object = written or None
    if written and not is_text:
        try:
            value = tomllib.loads(f"value = {written}")["value"]
        except tomllib.TOMLDecodeError:
            value = float(written) if re.fullmatch(r"-?(\.\d+|\d+\.)", written) else written
    # A shell completes a path from where the user stands, not from the scenario's folder.
    path = value if name in PATH_KEYS and isinstance(value, str) and is_allowed(value) else None
    if path is not None and file_of(path).is_file() and not file_of(folder / path).is_file():
        value = str(Path(path).resolve())
    return key, value


def _parse(text: str, source: Path) -> Keys:
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(
            f"{source}: its lists or tables are nested too deeply", code="bad-toml"
        ) from None
    except ValueError as error:
        number = re.search(r"line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        place = min(int(number[1]), len(lines)) if number else len(lines)
        line = lines[place - 1].strip()
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), None)
        if re.match("Cannot (overwrite|declare)", str(error)):
            hint = "this key or table is given twice. Keep one"
        elif not re.search(r"^\s*(\[+\w|\w+\s*=)", text, re.MULTILINE):
            hint = "give a scenario file here. A record goes in its [motion] table, as file"
        elif hint is None:
            hint = f"write each line as key = value or as [table] ({error})"
        raise InputError(
            f"{source}, line {place}: `{line[:80]}` is not valid TOML; {hint}", code="bad-toml"
        ) from None


def _lower_keys(value: object, source: Path, parent: str = "") -> object:
    """Keys in any letter case read alike. Zone names are the user's, and stay as they are."""
    if isinstance(value, list):
        return [_lower_keys(item, source) for item in value]
    if not isinstance(value, dict):
        return value
    lowered = {}
    for key, item in value.items():
        name = key if parent == "zone" else key.lower()
        if name in lowered:
            raise InputError(
                f"{source}: {name} is given twice, in different letter case; keep one",
                code="conflict",
            )
        lowered[name] = _lower_keys(item, source, name)
    return lowered
