"""Finished chunks of long work, saved as they come so that the work can be resumed."""

import json
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from slidesim.core.cautions import Tally
from slidesim.core.errors import InputError
from slidesim.execution.tasks import Chunk

_MANIFEST = "manifest.json"


class Checkpoint:
    """A folder of chunks, with a manifest of all that their numbers depend on."""

    def __init__(self, folder: Path, manifest: Mapping[str, str], *, resume: bool) -> None:
        self._folder = folder
        try:
            stored = (
                json.loads((folder / _MANIFEST).read_text(encoding="utf-8")) if resume else None
            )
        except (OSError, ValueError):
            stored = None
        if not isinstance(stored, dict):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True, exist_ok=True)
            (folder / _MANIFEST).write_text(json.dumps(dict(manifest)), encoding="utf-8")
        elif changed := sorted(n for n in {*stored, *manifest} if stored.get(n) != manifest.get(n)):
            raise InputError(
                f"{folder.parent}: cannot resume, since {' and '.join(changed[:5])} changed after "
                "the work began. Undo the change, or leave out `resume` to start again",
                code="cannot-resume",
                argument="resume",
                changed=changed,
            )

    def load(self, index: int) -> Chunk | None:
        """A saved chunk, unless it is missing or a crash left it damaged."""
        try:
            with (self._folder / f"{index}.npz").open("rb") as file:
                arrays = dict(np.load(file, allow_pickle=False))
            pairs = json.loads(str(arrays.pop("warnings")))
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        return Chunk(arrays, Tally({tuple(warning): tuple(entry) for warning, entry in pairs}))

    def save(self, index: int, chunk: Chunk) -> None:
        partial = self._folder / f"{index}.partial"
        with partial.open("wb") as file:
            np.savez(file, warnings=json.dumps([*chunk.tally.counts.items()]), **chunk.arrays)
        partial.replace(partial.with_suffix(".npz"))
