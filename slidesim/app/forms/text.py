"""The tab of the file itself, for comments and for keys that have no form."""

from nicegui import ui

from slidesim.app.bench import Bench


def file_tab(bench: Bench) -> None:
    def typed() -> None:
        bench.document.text = editor.value or ""
        bench.analyse()

    editor = ui.textarea(value=bench.document.text, on_change=typed).classes("source")
    editor.props('dense outlined spellcheck=false wrap=off aria-label="The scenario file"')
