"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

ScenarioFile = Annotated[Path, Parameter(help="The scenario file (TOML), or a stored result.")]
Overrides = Annotated[
    list[str] | None,
    Parameter(name="--set", help="Override a scenario key, as `table.key=value`. Repeatable."),
]
Out = Annotated[
    Path | None, Parameter(help="Folder for the results. Default: `outputs/NAME/`, as the input.")
]
NoPlots = Annotated[bool, Parameter(help="Skip the figures.")]
Json = Annotated[bool, Parameter(name="--json", help="Print one JSON document and nothing else.")]

Units = Annotated[
    str | None, Parameter(help="Unit of acceleration, such as g or cm/s2, if the file has none.")
]
Step = Annotated[float | None, Parameter(help="Time step in seconds, if the file has none.")]
Inventory = Annotated[Path | None, Parameter(help="StationXML file, for a record in counts.")]
Channel = Annotated[str | None, Parameter(help="Channel name or number, in a file with several.")]


def output_folder(out: Path | None, source: Path) -> Path:
    return Path("outputs", source.stem) if out is None else out
