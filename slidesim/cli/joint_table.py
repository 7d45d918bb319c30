"""A `[joint]` table for the user to paste into a scenario."""

from collections.abc import Mapping


def joint_table(keys: Mapping[str, str | float | None]) -> str:
    """TOML, in which a key whose value is None is a comment that asks for it."""
    lines = ["[joint]"]
    for key, value in keys.items():
        if value is None:
            lines.append(f"# {key} = ...  # fill in: the data do not give it")
        else:
            lines.append(f'{key} = "{value}"' if isinstance(value, str) else f"{key} = {value:.6g}")
    return "\n".join(lines) + "\n"
