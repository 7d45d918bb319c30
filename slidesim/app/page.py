"""The workbench's page."""

from nicegui import ui

from slidesim.app.folder import Folder


def build(folder: Folder) -> None:
    """Fill the page, once for each visit and each reload."""
    ui.label(folder.root.name)
    for name in folder.scenarios():
        ui.label(name)
