"""Joint parameters from laboratory tables: one module for each law's data."""

import os
from collections.abc import Callable

from slidesim.core.errors import InputError, suggest
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.cycles import fit_cycles
from slidesim.lab.fitting.envelope import fit_coulomb, fit_jrc
from slidesim.lab.fitting.result import Fit, Known
from slidesim.lab.fitting.shear_curve import fit_shear_curve
from slidesim.lab.fitting.softening import fit_softening
from slidesim.tabular import read_table

__all__ = ["Fit", "fit"]

_FITTERS: dict[str, Callable[[Columns, Known], Fit]] = {
    "dong": fit_cycles,
    "barton-bandis": fit_jrc,
    "cheng": fit_shear_curve,
    "coulomb": fit_coulomb,
    "softening": fit_softening,
}
_USED = {
    "dong": "jcs_mpa basic_friction_deg undulation_deg rate_mm_s",
    "barton-bandis": "jcs_mpa basic_friction_deg residual_friction_deg sample_length_m",
}
_OTHER_NAMES = {"jrc": "barton-bandis", "barton": "barton-bandis"}
_ELSEWHERE = {
    "belem": "its parameters come from a scan; use `slidesim roughness`",
    "dong-barton-bandis": "fit barton-bandis for JRC, and dong for the wear",
    "jafari": "it is drawn beside a fit of dong to peak strengths by cycle",
    "tang": "it is drawn beside a fit of cheng",
    "xie": "it is drawn beside a fit of cheng",
}


def fit(
    law: str,
    path: str | os.PathLike[str],
    *,
    stress_unit: str | None = None,
    length_unit: str | None = None,
    **known: float | None,
) -> Fit:
    """Fit a law to the table in a file.

    Parameters
    ----------
    law
        "dong", "barton-bandis", "cheng", "coulomb" or "softening".
    path
        The laboratory table. Its columns say what is fitted.
    stress_unit, length_unit
        The units of headings that state none, such as "kPa" and "mm".
    **known
        What the table does not tell: `normal_stress_mpa`, `jcs_mpa`, `basic_friction_deg`,
        `residual_friction_deg`, `undulation_deg`, `sample_length_m` and `rate_mm_s`.

    Returns
    -------
    Fit
        `parameters`, each a value and its standard error under its key in `[joint]`; the whole
        `joint` table; `r_squared`; and `warnings`.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("peaks.csv").write_text("normal_mpa,peak_mpa\\n1,1.2\\n2,2.2\\n3,3.2\\n")
    >>> round(slidesim.fit("coulomb", "peaks.csv").parameters["friction_deg"].value, 1)
    45.0
    """
    name = law.lower().replace("_", "-")
    name = _OTHER_NAMES.get(name, name)
    if name not in _FITTERS:
        raise InputError(
            f"cannot fit {law!r}: {_ELSEWHERE.get(name) or suggest(name, _FITTERS)}",
            code="unknown-name",
            name=law,
        )
    given = Known.checked(known)
    columns = Columns(read_table(path), stress_unit, length_unit)
    try:
        found = _FITTERS[name](columns, given)
    except InputError as error:
        raise error if "file" in error.problems[0].data else error.within(path) from None
    used = ["normal_stress_mpa", *_USED.get(name, "").split()]
    for key in (key for key, value in known.items() if value is not None and key not in used):
        columns.warn("idle-key", f"{key} has no effect on a fit of {name}.", argument=key)
    return found._replace(warnings=list(dict.fromkeys(columns.warnings)))
