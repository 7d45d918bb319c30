"""`slidesim init`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from slidesim.cli.console import print_json, warn
from slidesim.cli.options import Json


def command(
    folder: Annotated[Path, Parameter(help="The folder to write the examples in.")] = Path(),
    /,
    *,
    as_json: Json = False,
) -> None:
    """Write example scenarios and records to start from.

    It never overwrites a file.

    Example: `slidesim init demo`
    """
    from slidesim.export.examples import FIELD_CASES, READY_TO_RUN, write_examples

    written, warnings = write_examples(folder, (*READY_TO_RUN, FIELD_CASES))
    demo = (folder / "scenarios" / "bedding-landslide.toml").as_posix()
    next_command = f'slidesim run "{demo}"' if " " in demo else f"slidesim run {demo}"
    if as_json:
        print_json({"folder": folder, "next": next_command, "warnings": warnings, "files": written})
    else:
        print(f"Wrote {len(written)} files in {folder / 'scenarios'} and {folder / 'records'}.")
        print(f"{folder / 'scenarios' / 'README.md'} says what each example shows.")
        print(f"Next: {next_command}")
    warn(warnings)
