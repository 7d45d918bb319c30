"""What the page shows while no scenario is open: the folder's files, or else the examples."""

import tomllib
from collections.abc import Callable

from nicegui import ui

from slidesim.app.folder import Folder
from slidesim.core.errors import InputError
from slidesim.export.examples import example_files, write_examples


def welcome(folder: Folder, open_file: Callable[[str], None], new: Callable[[], object]) -> None:
    def open_example(name: str) -> None:
        try:
            for file in example_files():
                folder.path(file.parent.name)
            kept = write_examples(folder.root)[1]
        except InputError as error:
            ui.notify(str(error), type="negative")
            return
        for warning in kept:
            ui.notify(warning, type="warning")
        open_file(name)

    with ui.element().classes("welcome"):
        ui.label("Start with a slope of your own").classes("heading")
        ui.button("New scenario", icon="add", on_click=new).props("unelevated no-caps")
        if names := folder.scenarios():
            ui.label("Or open a scenario of this folder").classes("heading")
            _cards(dict.fromkeys(names, ""), open_file)
        else:
            ui.label("Or start from an example").classes("heading")
            ui.label("This copies the examples and their records into the folder.").classes("hint")
            _cards(_examples(), open_example)


def _cards(titles: dict[str, str], open_file: Callable[[str], None]) -> None:
    with ui.element().classes("cards"):
        for name, title in titles.items():
            card = ui.element("button").classes("card")
            with card.on("click", lambda name=name: open_file(name), []):
                ui.label(title or name)
                ui.label(name if title else "").classes("hint")


def _examples() -> dict[str, str]:
    """Those with a slope. Single runs come before studies."""
    found = {
        f"scenarios/{file.name}": tomllib.loads(file.read_text(encoding="utf-8"))
        for file in example_files()
        if file.suffix == ".toml"
    }
    names = sorted(found, key=lambda name: bool(found[name].keys() & {"sweep", "map", "selection"}))
    return {name: found[name].get("title", "") for name in names if "slope" in found[name]}
