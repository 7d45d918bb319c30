"""A Coulomb map against pyNewmarkDisp, and how time and memory grow with the number of cells."""

import tempfile
from pathlib import Path

import numpy as np
import rasterio
import tomli_w
from affine import Affine
from pynewmarkdisp.spatial import spatial_newmark

import slidesim
from benchmarks.measure import ROOT, SLAMMER_RECORDS, best_time, in_new_process, show
from slidesim import displacement_map
from slidesim.core.units import GRAVITY
from slidesim.gis.rasters import sample_dem

PGA_G = 0.4
PEER_STRIDE = 37  # the peer is timed on every so-manieth cell of the same map


def write_scenario(folder, shape, record, **motion):
    """The Jacksboro terrain, mirrored out to this shape, under a shallow Coulomb slab."""
    heights = sample_dem().whole()
    heights = np.pad(heights, [(0, 4000)] * 2, mode="symmetric")[: shape[0], : shape[1]]
    place = {"crs": "EPSG:32616", "transform": Affine(75, 0, 380e3, 0, -90, 4200e3)}
    size = {"height": shape[0], "width": shape[1], "count": 1, "dtype": heights.dtype}
    with rasterio.open(folder / "dem.tif", "w", driver="GTiff", **size, **place) as file:
        file.write(heights, 1)
    document = {
        "map": {"dem": "dem.tif", "plane": "surface", "pga_g": PGA_G},
        "slope": {"thickness_m": 2.4, "unit_weight_kn_m3": 18},
        "joint": {"law": "coulomb", "friction_deg": 30, "cohesion_kpa": 3},
        "motion": {"file": str(record), **motion},
    }
    (folder / "map.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    return folder / "map.toml"


def against_peer(folder, path):
    """Seconds a cell, ours from the DEM's file and the peer's from our yield accelerations."""
    scenario = slidesim.load_scenario(write_scenario(folder, (344, 403), path, polarity="normal"))
    ours = best_time(lambda: displacement_map(scenario))
    ky = displacement_map(scenario)["yield_acceleration"].values.astype(float) / GRAVITY
    ky = ky[np.isfinite(ky)]
    sample = ky[ky > 0][None, ::PEER_STRIDE]
    record = slidesim.read_record(path)
    shaking = record.acceleration_g * PGA_G / np.abs(record.acceleration_g).max()
    theirs = best_time(lambda: spatial_newmark(record.time_s, shaking, sample, 1.0), repeats=1)
    return ours / ky.size, theirs / sample.size


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        ours, theirs = np.array([against_peer(folder, path) for path in SLAMMER_RECORDS]).T
        show("Coulomb map, one polarity, a cell", ours.mean() * 1e6, "µs")
        show("pyNewmarkDisp's spatial_newmark, a cell", theirs.mean() * 1e6, "µs")
        show(f"  ratio over {len(ours)} records", theirs.sum() / ours.sum(), "×", at_least=30)
        show("  ratio on the least favourable record", (theirs / ours).min(), "×")

        record, seconds = ROOT / "records" / "kobe-1995-tak-090.csv", []
        for millions, shape in ((1, (1000, 1000)), (10, (3125, 3200))):
            command = ("map", write_scenario(folder, shape, record), "--out", folder / "out")
            elapsed, megabytes = in_new_process("-m", "slidesim", *command)
            seconds.append(elapsed)
            show(f"slidesim map, {millions} million cells, all files", elapsed, "s")
            show("  peak memory", megabytes, "MB", at_most=1500 if millions == 10 else None)
        show("Time of 10 million cells over 1 million", seconds[1] / seconds[0], "×", at_most=11)


if __name__ == "__main__":
    main()
