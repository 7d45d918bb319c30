"""The page's questions. Escape cancels each, and gives None."""

from nicegui import ui


async def choose(question: str, *answers: str) -> str | None:
    with ui.context.client.content, ui.dialog() as dialog, ui.card():
        ui.label(question)
        with ui.row().classes("self-end gap-2"):
            ui.button("Cancel", on_click=dialog.close).props("flat no-caps autofocus")
            for answer in answers:
                button = ui.button(answer, on_click=lambda answer=answer: dialog.submit(answer))
                button.props("outline no-caps")
    return await _answer(dialog)


async def ask_name(action: str, proposal: str) -> str | None:
    """The name of a scenario file, with its ending."""
    with ui.context.client.content, ui.dialog() as dialog, ui.card().classes("w-96"):
        name = ui.input("File name", value=proposal).props("outlined autofocus").classes("w-full")
        name.on("keydown.enter", lambda: dialog.submit(name.value), [])
        with ui.row().classes("self-end gap-2"):
            ui.button("Cancel", on_click=dialog.close).props("flat no-caps")
            ui.button(action, on_click=lambda: dialog.submit(name.value)).props("no-caps")
    given = (await _answer(dialog) or "").strip()
    return given + ".toml" * (not given.lower().endswith(".toml")) if given else None


async def _answer(dialog: ui.dialog) -> str | None:
    dialog.on("hide", dialog.delete, [])
    answer: str | None = await dialog
    return answer
