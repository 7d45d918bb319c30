"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

USUAL_DAMPING = 0.05

ScenarioFile = Annotated[
    Path,
    Parameter(help="The scenario file (`.toml`). A stored result (`.nc`) repeats its analysis."),
]
Overrides = Annotated[
    list[str] | None,
    Parameter(
        name="--set",
        help="Change one key for this command only, as in `--set joint.jrc=6`. Give it "
        "again for each key.",
    ),
]
Out = Annotated[
    Path | None,
    Parameter(
        help="Folder for the results. Default: `outputs/NAME/`, with the name of the input file."
    ),
]
NoPlots = Annotated[bool, Parameter(help="Do not draw the figures.")]
Json = Annotated[
    bool, Parameter(name="--json", help="Print the result as JSON, for other programs to read.")
]

Units = Annotated[
    str | None,
    Parameter(help="Unit of acceleration, such as g or cm/s2, if the file does not state it."),
]
Step = Annotated[
    float | None, Parameter(help="Time step in seconds, if the file does not state it.")
]
Inventory = Annotated[
    Path | None,
    Parameter(help="StationXML file with the instrument's response, for a record in counts."),
]
Channel = Annotated[
    str | None, Parameter(help="Name or number of the channel to use, if the file has several.")
]


def output_folder(out: Path | None, source: Path) -> Path:
    return Path("outputs", source.stem) if out is None else out
