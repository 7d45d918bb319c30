"""The global attributes that say what a result is and what it was made from."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import tomli_w

from slidesim import __version__
from slidesim.core.cautions import messages_of
from slidesim.core.messages import Message
from slidesim.core.tables import Keys
from slidesim.results.fields import FORMAT_VERSION
from slidesim.results.stored import with_warnings
from slidesim.scenario.idle_keys import idle_tables
from slidesim.scenario.motion_table import FILE_KEYS
from slidesim.scenario.scenario import Scenario
from slidesim.tabular import file_of


def input_digests(scenario: Scenario, files: Iterable[str] = ()) -> dict[str, str]:
    """The SHA-256 of the scenario's records and of other files, named as the scenario does."""
    digests = dict(scenario.polyline_files.digests)
    names = list(files)
    for number, motion in enumerate(scenario.motions, start=1):
        names += [name for name in motion.given(*FILE_KEYS).values() if isinstance(name, str)]
        if motion.record is not None:
            samples = np.append(motion.record.acceleration_g, motion.record.dt_s)
            digests[f"record {number}, in memory"] = hashlib.sha256(samples.tobytes()).hexdigest()
    for name in names:
        with file_of(scenario.path(name)).open("rb") as file:
            digests[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return digests


def provenance(
    kind: str, scenario: Scenario, warnings: Iterable[str], files: Iterable[str] = ()
) -> Keys:
    """Attributes for a result of this kind. `files` are its inputs besides `[motion]`'s."""
    source = scenario.source or Path("scenario.toml")
    digests, stored = input_digests(scenario, files), scenario.stored_digests
    changed = [name for name, digest in digests.items() if stored.get(name, digest) != digest]
    notes = [
        Message(
            "input-changed", f"{name} has changed since the stored result was computed.", file=name
        )
        for name in changed
    ]
    if kind not in ("shear", "selection"):
        notes += scenario.polyline_files.warnings
        notes += messages_of(idle_tables(scenario, kind))
    attrs = {
        "Conventions": "CF-1.11",
        "title": scenario.title or source.stem,
        "source": f"slidesim {__version__}",
        "history": f"slidesim {kind}",
        "slidesim_format": np.int32(FORMAT_VERSION),
        "slidesim_kind": kind,
        "slidesim_version": __version__,
        "scenario": tomli_w.dumps(scenario.document(defaults=True)),
        "scenario_defaults": " ".join(scenario.defaulted_keys()),
        "scenario_file": os.path.normpath(source.absolute()),
        "input_sha256": json.dumps(digests, ensure_ascii=False),
    }
    return with_warnings(attrs, [*notes, *warnings])
