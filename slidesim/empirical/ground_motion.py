"""The shaking that an earthquake is expected to cause at a site, from the models of pygmm."""

import logging
import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from slidesim.core.errors import InputError, suggest
from slidesim.core.messages import Message
from slidesim.core.units import FloatArray

if TYPE_CHECKING:
    from pygmm.model import Parameter

Inputs = Mapping[str, float | str | bool | None]

DEFAULT_MODEL = "BooreStewartSeyhanAtkinson2014"
MODEL_NAMES = (
    DEFAULT_MODEL,
    "AbrahamsonGregorAddo2016",
    "AbrahamsonSilvaKamai2014",
    "AkkarSandikkayaBommer2014",
    "CampbellBozorgnia2014",
    "ChiouYoungs2014",
)
# Our keys, with pygmm's name for each.
_PARAMETERS = {
    "magnitude": "mag",
    "vs30_m_s": "v_s30",
    "rjb_km": "dist_jb",
    "rrup_km": "dist_rup",
    "rx_km": "dist_x",
    "rhyp_km": "dist_hyp",
    "depth_km": "depth_hyp",
    "top_depth_km": "depth_tor",
    "width_km": "width",
    "dip_deg": "dip",
    "mechanism": "mechanism",
    "event_type": "event_type",
    "region": "region",
    "hanging_wall": "on_hanging_wall",
}
_MECHANISMS = {"strike_slip": "SS", "normal": "NS", "reverse": "RS", "unspecified": "U"}
# What a model cannot do without, though pygmm calls it optional.
_ALSO_NEEDED = {
    "AkkarSandikkayaBommer2014": ("rjb_km",),
    "AbrahamsonSilvaKamai2014": ("rx_km",),
    "interface": ("rrup_km",),
    "intraslab": ("rhyp_km", "depth_km"),
}


@dataclass(frozen=True)
class Prediction:
    """Medians, and standard deviations of their natural logarithms. PGV is NaN if not modelled."""

    pga_g: float
    pga_sigma_ln: float
    pgv_cm_s: float
    pgv_sigma_ln: float
    period_s: FloatArray
    sa_g: FloatArray  # at 5 % damping
    sigma_ln: FloatArray
    warnings: tuple[Message, ...]


def model_name(name: str) -> str:
    """The model's own spelling of a name that is given in any letter case."""
    known = {known.lower(): known for known in MODEL_NAMES}
    if (found := known.get(name.strip().lower())) is None:
        raise InputError(
            f"model is {name!r}; {suggest(name, MODEL_NAMES)}", code="unknown-model", key="model"
        )
    return found


def keys_taken(name: str) -> list[str]:
    """The inputs that a model uses."""
    return list(_parameters(name))


def limits(name: str) -> dict[str, tuple[float, float]]:
    """The range of each number for which the model's authors recommend it."""
    return {
        key: (-math.inf if p.min is None else p.min, math.inf if p.max is None else p.max)
        for key, p in _parameters(name).items()
        if hasattr(p, "min")
    }


def predict(name: str, inputs: Inputs) -> Prediction:
    """One earthquake at one site. Inputs that are None, or not in `keys_taken`, are passed over.

    A site with `rx_km` above 0 is on the hanging wall, unless `hanging_wall` says otherwise.
    """
    import pygmm

    name = model_name(name)
    given = _checked(name, inputs)
    with _complaints() as logged:
        model = getattr(pygmm, name)(
            pygmm.Scenario(**{_PARAMETERS[key]: value for key, value in given.items()})
        )
    notes = [
        Message(
            "out-of-range",
            f"{key} is {value:g}, outside the range of {name} ({max(low, 0):g} to {high:g}).",
            key=key,
            model=name,
        )
        for key, (low, high) in limits(name).items()
        if isinstance(value := given.get(key), int | float) and not low <= value <= high
    ]
    if logged and not any(note.data["key"] == "magnitude" for note in notes):
        text = f"magnitude is {given['magnitude']}, outside the range of {name} for this mechanism."
        notes.append(Message("out-of-range", text, key="magnitude", model=name))
    has_pgv = model.INDEX_PGV is not None
    return Prediction(
        float(model.pga),
        float(model.ln_std_pga),
        float(model.pgv) if has_pgv else math.nan,
        float(model.ln_std_pgv) if has_pgv else math.nan,
        np.array(model.periods, dtype=np.float64),
        np.array(model.spec_accels, dtype=np.float64),
        np.array(model.ln_stds, dtype=np.float64),
        tuple(notes),
    )


def _parameters(name: str) -> dict[str, "Parameter"]:
    import pygmm

    own = {parameter.name: parameter for parameter in getattr(pygmm, model_name(name)).PARAMS}
    return {key: own[theirs] for key, theirs in _PARAMETERS.items() if theirs in own}


def _checked(name: str, inputs: Inputs) -> dict[str, float | str | bool]:
    """The inputs in pygmm's words. It would put a default in place of a misspelt choice."""
    parameters = _parameters(name)
    given = {key: v for key, v in inputs.items() if v is not None and key in parameters}
    if "hanging_wall" in parameters and "rx_km" in given:
        given.setdefault("hanging_wall", float(given["rx_km"]) > 0)
    needed = [key for key, parameter in parameters.items() if parameter.required]
    needed += _ALSO_NEEDED.get(name, ())
    needed += _ALSO_NEEDED.get(str(given.get("event_type")).lower(), ())
    problems = [
        Message("key-missing", f"{name} needs {key}; add it", key=key)
        for key in needed
        if key not in given
    ]
    for key, value in given.items():
        if isinstance(value, str):
            options = parameters[key].options
            words = _MECHANISMS if key == "mechanism" else {option: option for option in options}
            choices = {word: option for word, option in words.items() if option in options}
            spelt = {option.lower(): option for option in options} | choices
            if found := spelt.get(value.strip().lower().replace("-", "_").replace(" ", "_")):
                given[key] = found
            else:
                text = f"{key} is {value!r}, which {name} does not know; {suggest(value, choices)}"
                problems.append(Message("bad-value", text, key=key))
    if problems:
        raise InputError(*problems)
    return given


@contextmanager
def _complaints() -> Iterator[list[logging.LogRecord]]:
    """Keep pygmm quiet. It logs a magnitude beyond a mechanism's range to the root logger."""
    logged: list[logging.LogRecord] = []

    def keep(record: logging.LogRecord) -> bool:
        if "pygmm" in record.pathname:
            logged.append(record)
        return "pygmm" not in record.pathname

    # With no handler, `logging.warning` would set up logging for the whole program.
    root, handler = logging.getLogger(), logging.NullHandler()
    root.addHandler(handler)
    root.addFilter(keep)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield logged
    finally:
        root.removeFilter(keep)
        root.removeHandler(handler)
