"""Joint parameters from laboratory tables: one module for each law's data."""

import os
from collections.abc import Callable

from slidesim.core.errors import InputError, suggest
from slidesim.lab.columns import Columns
from slidesim.lab.fitting.cycles import fit_cycles
from slidesim.lab.fitting.envelope import fit_coulomb, fit_jrc
from slidesim.lab.fitting.result import Fit, Known
from slidesim.lab.fitting.shear_curve import fit_shear_curve
from slidesim.tabular import read_table

__all__ = ["Fit", "fit"]

_FITTERS: dict[str, Callable[[Columns, Known], Fit]] = {
    "dong": fit_cycles,
    "barton-bandis": fit_jrc,
    "cheng": fit_shear_curve,
    "coulomb": fit_coulomb,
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
    """Fit a law to the table in a file. `known` takes the keys of `Known`, such as `jcs_mpa`."""
    name = law.lower().replace("_", "-")
    name = _OTHER_NAMES.get(name, name)
    if name not in _FITTERS:
        raise InputError(f"cannot fit {law!r}: {_ELSEWHERE.get(name) or suggest(name, _FITTERS)}")
    given = Known.checked(known)
    columns = Columns(read_table(path), stress_unit, length_unit)
    try:
        found = _FITTERS[name](columns, given)
    except InputError as error:
        raise error if str(error).startswith(columns.table.source) else error.within(path) from None
    used = ["normal_stress_mpa", *_USED.get(name, "").split()]
    columns.warnings += [
        f"--{key.replace('_', '-')} has no effect on a fit of {name}."
        for key, value in known.items()
        if value is not None and key not in used
    ]
    return found._replace(warnings=list(dict.fromkeys([*columns.warnings, *found.warnings])))
