"""What a run was made of, and what holds before any shaking: as plain data and as rows of text."""

import xarray as xr

from slidesim.core.units import GRAVITY
from slidesim.results.stored import stored_scenario

# What a geometry says of its mass, by its name in a result and in the JSON output.
_MASS_KEYS = {
    "volume": "volume_m3",
    "line_trend": "line_trend_deg",
    "line_plunge": "line_plunge_deg",
    "section_area": "section_area_m2",
    "sliding_blocks": "sliding_blocks",
    "toe_bend_x": "toe_bend_x_m",
    "toe_bend_y": "toe_bend_y_m",
}


def joint_laws(result: xr.Dataset) -> list[str]:
    """The law of each sliding surface."""
    document = stored_scenario(result)[0]
    if "joints" in document:
        names = document["slope"]["joints"]
        return [document["joints"][name.strip().lower()]["law"] for name in names]
    surfaces = result.sizes.get("surface", 1)
    return [document["joint"]["law"]] * surfaces if "joint" in document else []


def _records(result: xr.Dataset) -> list[tuple[str, float, float]]:
    """The name, the PGA in g and the scale factor of each."""
    return [
        (str(name), float(result["pga"][n]) / GRAVITY, float(result["scale_factor"][n]))
        for n, name in enumerate(result["record"].values)
    ]


def run_setting(result: xr.Dataset) -> dict[str, object]:
    """The slope, what shook it and how it was solved, with the keys of the JSON output."""
    document, laws = stored_scenario(result)[0], joint_laws(result)
    analysis, surfaces = document.get("analysis", {}), result.get("surface_area")
    return {
        "records": [
            {"record": name, "pga_g": pga, "scale_factor": scale}
            for name, pga, scale in _records(result)
        ],
        "geometry": document["slope"].get("geometry", "infinite"),
        "mass": {key: float(result[name]) for name, key in _MASS_KEYS.items() if name in result},
        "surfaces": [
            {"surface": str(one["surface"].values), "joint_law": law, "area_m2": float(one)}
            for one, law in zip(() if surfaces is None else surfaces, laws, strict=False)
        ],
        "joint_law": laws[0] if len(set(laws)) == 1 else None,
        "method": analysis.get("method", "rigid"),
        "scheme": analysis.get("scheme", "exact"),
    }


def setting_facts(result: xr.Dataset) -> list[list[str]]:
    """What holds for every polarity, as rows of a label and a text."""
    facts, analysis = [], stored_scenario(result)[0].get("analysis", {})
    for name, pga, scale in _records(result):
        scaled = "" if scale == 1 else f" (scaled by {scale:.3g})"
        facts.append(["Record", f"{name}, PGA {pga:.3g} g{scaled}"])
    if "surface" not in result.dims:
        facts += [["Joint law", law] for law in joint_laws(result)]
    method, scheme = analysis.get("method", "rigid"), analysis.get("scheme", "exact")
    if (method, scheme) != ("rigid", "exact"):
        facts.append(["Method", f"{method}, {scheme} scheme"])
    if analysis.get("sliding") == "free":
        facts.append(["Sliding", "free, along the dip and the strike"])
    facts += _mass_facts(result)
    if "static_factor_of_safety" in result:
        facts.append(["Static factor of safety", _safety(result["static_factor_of_safety"])])
    if "pseudostatic_factor_of_safety" in result:
        safety, kh = result["pseudostatic_factor_of_safety"], analysis["seismic_coefficient"]
        facts.append(["Pseudostatic factor of safety", f"{_safety(safety)}, at kh = {kh:g}"])
    level = float(result["initial_yield_acceleration"]) / GRAVITY
    return [*facts, ["Initial yield acceleration", f"{level:.3f} g"]]


def _safety(factor: xr.DataArray) -> str:
    return "infinite: nothing drives the mass" if factor == float("inf") else f"{factor:.2f}"


def _mass_facts(result: xr.Dataset) -> list[list[str]]:
    facts = []
    if "volume" in result:
        volume, plunge, trend = (float(result[n]) for n in ("volume", "line_plunge", "line_trend"))
        facts += [
            ["Volume of the wedge", f"{volume:,.{1 if volume < 100 else 0}f} m³"],
            ["Line of intersection", f"plunges {plunge:.1f}° towards {trend:.1f}°"],
        ]
    if "section_area" in result:
        blocks = f"{int(result['sliding_blocks'])} of {result.sizes['surface']}"
        facts.append(["Sliding blocks", f"{blocks}, {result['section_area']:,.1f} m² in section"])
    if "toe_bend_x" in result:
        x, y = float(result["toe_bend_x"]), float(result["toe_bend_y"])
        facts.append(["Weakest toe", f"the first bend is at x = {x:.2f} m, y = {y:.2f} m"])
    if "kmax" in result:
        kmax, vs, damping = (float(result[n][0]) for n in ("kmax", "final_vs", "final_damping"))
        facts += [
            ["Peak acceleration of the mass, kmax", f"{kmax / GRAVITY:.3f} g"],
            ["Final Vs", f"{vs:.0f} m/s"],
            ["Final damping, with the foundation's", f"{100 * damping:.1f} %"],
        ]
    return facts
