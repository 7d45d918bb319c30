"""Making and saving scenario files, asking before anything is lost. Each gives a file's name."""

import os
from itertools import count
from pathlib import Path, PurePosixPath

from nicegui import ui

from slidesim.app.dialogs import ask_name, choose
from slidesim.app.document import ChangedOutside, Document
from slidesim.app.folder import Folder
from slidesim.app.forms.changes import MADE_UP, new_scenario
from slidesim.core.errors import InputError
from slidesim.core.tables import Keys
from slidesim.scenario.loading import PATH_KEYS


async def new(folder: Folder) -> str | None:
    taken = folder.scenarios()
    names = (f"slope{f'-{n}' * (n > 1)}.toml" for n in count(1))
    if not (name := await ask_name("Create", next(one for one in names if one not in taken))):
        return None
    document = folder.document(name)
    if document.exists or document.edited:
        raise InputError(f"{name}: is already there. Open it, or give another name")
    document.replace(new_scenario())
    ui.notify(MADE_UP)
    return document.name


async def save(folder: Folder, document: Document) -> str | None:
    try:
        document.save()
    except ChangedOutside:
        question = f"{document.name} was changed outside the workbench since you opened it."
        answer = await choose(question, "Load it, and drop my edits", "Save as", "Overwrite it")
        if answer == "Save as":
            return await save_as(folder, document)
        if answer == "Overwrite it":
            document.save(overwrite=True)
        elif answer:
            document.revert()
    return None


async def save_as(folder: Folder, document: Document) -> str | None:
    """The edits go to the new file, and the former file stays as it was saved."""
    proposal = PurePosixPath(document.name)
    if not (name := await ask_name("Save", str(proposal.with_stem(f"{proposal.stem}-2")))):
        return None
    if folder.name(Path(name)) == document.name:
        return await save(folder, document)
    target = folder.document(name)
    if (target.exists or target.edited) and not await choose(f"{name} exists.", "Overwrite it"):
        return None
    former, target.text = target.text, document.text
    try:
        if target.path.parent != document.path.parent:
            target.replace(_moved(target.keys(), document.path.parent, target.path.parent))
        target.save(overwrite=True)
    except InputError:
        target.text = former
        raise
    document.revert()
    return target.name


async def revert(folder: Folder, document: Document) -> str | None:
    if await choose(f"The edits to {document.name} are not saved.", "Drop the edits"):
        document.revert()
    return None


def _moved(keys: Keys, old: Path, new: Path) -> Keys:
    """The keys, with their paths leading to the same files from another folder."""

    def moved(key: str, value: object) -> object:
        if isinstance(value, dict):
            return _moved(value, old, new)
        if isinstance(value, list):
            return [moved(key, item) for item in value]
        if not isinstance(value, str) or key == "title" or Path(value).is_absolute():
            return value
        # A map's rasters stand under the keys of numbers.
        is_path = key.rpartition(".")[2] in PATH_KEYS or os.path.isfile(old / value)  # noqa: PTH113
        return Path(os.path.relpath(old / value, new)).as_posix() if is_path else value

    return {key: moved(key, value) for key, value in keys.items()}
