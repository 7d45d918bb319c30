"""Keeping the keyboard's place when its control goes or is disabled."""

import json

from nicegui import ui


def rescue_focus(selector: str) -> None:
    """If the focus is lost, give it to the first match. A redrawn field has it first."""
    ui.run_javascript(
        f"""clearTimeout(window.focusRescue);
        window.focusRescue = setTimeout(() => {{
          if (document.activeElement.matches("body, :disabled"))
            document.querySelector({json.dumps(selector)})?.focus({{ preventScroll: true }});
        }}, 150)"""
    )
