"""A plain table whose cells are text."""

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement


def text_table(header: list[str] | None, rows: list[list[str]]) -> None:
    with ui.element("table").classes("facts"):
        for row in [header, *rows] if header else rows:
            with ui.element("tr"):
                for cell in row:
                    TextElement(tag="th" if row is header else "td", text=cell)
