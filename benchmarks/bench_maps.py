"""A Coulomb map against pyNewmarkDisp, and how time and memory grow with the number of cells.

The largest map takes some minutes and 10 GB of disk. To leave it out, name the sizes in millions
of cells: `python -m benchmarks.bench_maps 1 10`.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio
import tomli_w
from affine import Affine
from pynewmarkdisp.spatial import spatial_newmark
from rasterio.windows import Window

import slidesim
from benchmarks.measure import ROOT, SLAMMER_RECORDS, best_time, in_new_process, show
from slidesim import displacement_map
from slidesim.core.units import GRAVITY
from slidesim.gis.grid import strips_of
from slidesim.gis.rasters import sample_dem

PGA_G = 0.4
SHAPES = {1: (1000, 1000), 10: (3125, 3200), 100: (10_000, 10_000)}  # by millions of cells
PEER_STRIDE = 269  # the peer is timed on every so-manieth cell of the same map


def write_scenario(folder, shape, record, **motion):
    """The Jacksboro terrain, mirrored out to this shape, under a shallow Coulomb slab."""
    heights = sample_dem().whole() / 3  # on cells a third the size, to stay in one UTM zone
    rows, columns = (
        np.pad(np.arange(own), (0, size), mode="symmetric")[:size]
        for own, size in zip(heights.shape, shape, strict=True)
    )
    place = {
        "crs": "EPSG:32616",
        "transform": Affine(25, 0, 500e3 - 12.5 * shape[1], 0, -30, 4200e3),
    }
    size = {"height": shape[0], "width": shape[1], "count": 1, "dtype": heights.dtype}
    with rasterio.open(folder / "dem.tif", "w", driver="GTiff", **size, **place) as file:
        for strip in strips_of(shape):
            window = Window.from_slices(strip, (0, shape[1]))
            file.write(heights[rows[strip]][:, columns], 1, window=window)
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
    scenario = slidesim.load_scenario(write_scenario(folder, SHAPES[1], path, polarity="normal"))
    ours = best_time(lambda: displacement_map(scenario), repeats=2)
    ky = displacement_map(scenario)["yield_acceleration"].values.astype(float) / GRAVITY
    ky = ky[np.isfinite(ky)]
    sample = ky[ky > 0][None, ::PEER_STRIDE]
    record = slidesim.read_record(path)
    shaking = record.acceleration_g * PGA_G / np.abs(record.acceleration_g).max()
    theirs = best_time(lambda: spatial_newmark(record.time_s, shaking, sample, 1.0), repeats=1)
    return ours / ky.size, theirs / sample.size


def main(sizes=tuple(SHAPES)):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        ours, theirs = np.array([against_peer(folder, path) for path in SLAMMER_RECORDS]).T
        show("Coulomb map of a million cells, one polarity, a cell", ours.mean() * 1e6, "µs")
        show("pyNewmarkDisp's spatial_newmark, a cell", theirs.mean() * 1e6, "µs")
        show(f"  ratio over {len(ours)} records", theirs.sum() / ours.sum(), "×", at_least=100)
        show("  ratio on the least favourable record", (theirs / ours).min(), "×")

        record, seconds = ROOT / "records" / "kobe-1995-tak-090.csv", {}
        for millions in sizes:
            out, file = folder / f"out-{millions}", write_scenario(folder, SHAPES[millions], record)
            seconds[millions], megabytes = in_new_process(
                "-m", "slidesim", "map", file, "--out", out
            )
            show(f"slidesim map, {millions} million cells, all files", seconds[millions], "s")
            show("  peak memory", megabytes, "MB", at_most=2000)
            elapsed, megabytes = in_new_process("-m", "slidesim", "report", out / "map.nc")
            show("  its report", elapsed, "s")
            show("  peak memory of the report", megabytes, "MB", at_most=2000)
            show("  size of the page", (out / "report.html").stat().st_size / 1e6, "MB", at_most=20)
            if smaller := seconds.get(millions / 10):
                label = f"Time of {millions} million cells over {millions // 10} million"
                show(label, seconds[millions] / smaller, "×", at_most=11)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or SHAPES)
