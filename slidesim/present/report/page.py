"""Putting a report's parts on the page."""

import base64
import io
import json
import re
from contextlib import suppress
from pathlib import Path

import jinja2
import xarray as xr
from matplotlib.figure import Figure

from slidesim import __version__
from slidesim.present.figures.sketch import slope_sketch
from slidesim.present.figures.style import save_figure
from slidesim.present.report.contents import Contents
from slidesim.present.report.inputs import input_tables
from slidesim.present.report.method import method_of
from slidesim.present.threshold_summary import threshold_options
from slidesim.results.stored import stored_warnings

_CAPTIONS = {
    "spectra": "The scaled records and their mean, against the target.",
    "history": "The shaking against the yield level, and the block's response to it. "
    "The yield level is that of a block at rest: the velocity factor lowers it in a slip.",
    "stress-slip": "Shear stress on the joint against its slip.",
    "forces": "The effective normal force and the shear force on each surface.",
    "path": "The path of the block, to scale.",
    "run-on": "The collapse, followed as a rigid mass to the run-out length.",
    "tornado": "Each bar changes one thing, and all else stays as given. The scale is logarithmic.",
    "percentiles": "Percentiles of the displacement. A collapse ranks above every finite slip.",
    "fragility": "The share of cases that exceed each limit. A collapse exceeds them all. "
    "All other keys are pooled.",
    "slips": "Each slip in its worse polarity. Regressions, where shown, are for a constant ky: "
    "they know nothing of wear, and scatter by a factor of 2 or more.",
    "threshold": "The outcome against the key of the search, with all other keys as given.",
    "heat-map": "The median displacement over two keys, with all other keys pooled.",
    "influence": "How much of the spread of the outcome each varied key explains by itself.",
    "annual-rate": "The sweep's probabilities, integrated over the hazard curve.",
    "map": "Classes of permanent displacement, in the worse polarity.",
}


def render_page(
    dataset: xr.Dataset, contents: Contents, file_name: str | None, scenario_name: str
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["image"] = _image
    return environment.get_template("page.html.jinja").render(
        attrs=dataset.attrs,
        contents=contents,
        captions=_CAPTIONS,
        sketch=slope_sketch(dataset),
        options=threshold_options(dataset) if "threshold_key" in dataset.attrs else "",
        inputs=input_tables(dataset),
        warnings=stored_warnings(dataset),
        method=method_of(dataset),
        digests=json.loads(dataset.attrs["input_sha256"]),
        file_name=file_name,
        scenario_name=scenario_name,
        version=__version__,
    )


def kind_reported(page: Path) -> str | None:
    """The analysis that a report on the disk is of, if it is a report."""
    with suppress(OSError), page.open("rb") as file:
        found = re.search(rb'<meta name="slidesim-kind" content="([a-z]+)">', file.read(500))
        return found[1].decode() if found else None
    return None


def _image(figure: Figure) -> str:
    """A data URI. As an image and not inline, an SVG can neither run nor load anything."""
    buffer = io.BytesIO()
    save_figure(figure, buffer, "svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
