"""Keeping the keyboard's place when its control goes or is disabled."""

import json

from nicegui import Client

CHOSEN_STUDY = ".study-form [aria-pressed=true]"


def rescue_focus(client: Client, selector: str, *, same_field: bool = False) -> None:
    """If the focus is lost, give it to the first match, or first to the field that had it."""
    client.run_javascript(f"rescueFocus({json.dumps(selector)}, {json.dumps(same_field)})")
