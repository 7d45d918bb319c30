"""A section to scale, with its blocks, water and anchors."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from slidesim.geometry.section_shape import Chain, Polyline, height_of
from slidesim.geometry.sketch import Panel, Shape, Sketch


def section_sketch(
    chain: Chain,
    water: Polyline | None,
    sliding: int,
    names: Sequence[str],
    anchored: int,
    force_kn_per_m: float,
    plunge_deg: float,
) -> Sketch:
    """`sliding` is the number of blocks that slide; `anchored` counts from 0."""
    base, tops = [complex(p) for p in chain.base], [complex(top.point) for top in chain.tops]
    span = abs(base[-1] - base[0])
    left = min(point.real for point in base + tops) - 0.1 * span
    right = min(max(point.real for point in base + tops) + 0.15 * span, chain.ground[-1].real)

    def shown(line: Polyline, start: float) -> list[complex]:
        first, last = (complex(x, np.interp(x, line.real, line.imag)) for x in (start, right))
        first = complex(start, line[0].imag) if start <= line[0].real else first
        return [first, *(point for point in line if start <= point.real <= right), last]

    ground = shown(chain.ground, left)
    floor = min(point.imag for point in base + ground) - 0.08 * span
    shapes = [Shape("bed", [*ground, complex(right, floor), complex(left, floor)])]
    for block, (name, dip) in enumerate(zip(names, chain.dips(), strict=True)):
        outline, slides = chain.outline(block), block < sliding
        label = "sliding blocks" if slides else "stays behind"
        shapes.append(Shape("mass" if slides else "stays", outline, label))
        middle = (base[block] + base[block + 1] + tops[block] + tops[block + 1]) / 4
        shapes.append(Shape("text", [middle], str(block + 1)))
        label = f"{name}, dip {math.degrees(dip):.3g}°"
        shapes.append(
            Shape("surface" if slides else "guide", base[block : block + 2], label, block)
        )
    if (crack := abs(tops[sliding] - base[sliding])) > 1e-3 * span:
        shapes.append(Shape("crack", [base[sliding], tops[sliding]], f"open crack, {crack:.3g} m"))
    if water is not None:
        shapes.append(Shape("water_table", shown(water, base[0].real), "water table"))
    caption = "The section, to scale."
    if force_kn_per_m:
        x = (tops[anchored].real + tops[anchored + 1].real) / 2
        head = complex(x, height_of(chain.ground, x))
        if tops[anchored].real == tops[anchored + 1].real:
            head = (tops[anchored] + tops[anchored + 1]) / 2
        tip = head + cmath.rect(0.35 * span, -math.radians(plunge_deg))
        shapes.append(Shape("anchor", [head, tip], f"anchors, {force_kn_per_m:,.0f} kN/m"))
        caption += " The anchors' place and length are not."
    return Sketch([Panel(shapes)], caption)
