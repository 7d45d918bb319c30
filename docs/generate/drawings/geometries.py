"""A drawing of each geometry, with its keys."""

import math

from docs.generate.drawings.sheet import points_of, sheets_of, way
from slidesim import InfiniteSlope, NewmarkSlope, PlaneFailure, Section, Wedge
from slidesim.geometry.wedge_sketch import VIEW_PLUNGE_DEG

_FLEXIBLE = "height_m  vs_m_s  vs_base_m_s  damping_ratio  soil_model  reference_strain_percent"
SLAB = InfiniteSlope(dip_deg=22, thickness_m=10, water_ratio=0.45, unit_weight_kn_m3=25)


def _direction(sheet, at, length):
    """The way out of the slope, which is to the left."""
    sheet.arrow(at + length, at)
    sheet.label(at + 1.15 * length, "dip_direction_deg", "azimuth of this arrow, from north")


def _flexible(sheet, at):
    sheet.label(at, _FLEXIBLE, "These six keys are only for a flexible mass.")


def infinite():
    sketch = SLAB.sketch({})
    [(foot, head, _, top)] = points_of(sketch, "mass")
    [(water, _)] = points_of(sketch, "water_table")
    (sheet,) = sheets_of(sketch, 5.4, [(-20 - 8j, 70 + 40j)])
    along = head - foot

    sheet.length(foot - 0.03 * along, top - 0.03 * along)
    sheet.label(-2 + 9j, "thickness_m", "normal to the plane", "right")
    sheet.length(foot + 0.3 * along, water + 0.3 * along)
    sheet.leader((foot + water) / 2 + 0.3 * along, 9 + 23j)
    sheet.label(8.5 + 25j, "water_ratio", "this length / thickness", "right")
    sheet.label(sheet.angle(foot, 0, SLAB.dip_deg, 14) + 1, "dip_deg")
    sheet.leader(top + 0.6 * along - 2.5j, 31 + 31j)
    sheet.label(30.5 + 31.5j, "unit_weight_kn_m3", align="right")
    sheet.leader(water + 0.97 * along, 59.5 + 32j)
    sheet.label(60 + 32j, words="water table")
    sheet.leader(foot + 0.75 * along, 48 + 15j)
    sheet.label(48 + 14j, "[joint]", "the sliding plane", "center")
    _direction(sheet, -18 + 37j, 7)
    _flexible(sheet, -18 - 3.5j)
    return sheet.figure


def plane():
    slope = PlaneFailure(
        dip_deg=30,
        face_height_m=30,
        face_angle_deg=62,
        top_angle_deg=9,
        crack_depth_m=12,
        crack_water_ratio=0.55,
        anchor_force_kn_per_m=500,
        anchor_angle_deg=22,
        unit_weight_kn_m3=25,
    )
    sketch = slope.sketch({})
    [(toe, foot, top, crest)] = points_of(sketch, "mass")
    [(_, water)], [(head, tip)] = points_of(sketch, "water"), points_of(sketch, "anchor")
    (sheet,) = sheets_of(sketch, 6.1, [(-27 - 12j, 66 + 43j)])

    sheet.guide(crest, -11 + 1j * crest.imag)
    sheet.length(-10, -10 + 1j * crest.imag)
    sheet.label(-11 + 8j, "face_height_m", align="right")
    sheet.angle(toe, 0, slope.dip_deg, 13)
    sheet.label(13.6 + 2.2j, "dip_deg")
    sheet.angle(toe, 0, slope.face_angle_deg, 6)
    sheet.leader(6 * way(48), 7 - 2.3j)
    sheet.label(7.5 - 2.5j, "face_angle_deg")
    sheet.leader(sheet.angle(crest, 0, slope.top_angle_deg, 12), 25 + 36j)
    sheet.label(25 + 37j, "top_angle_deg", align="center")
    sheet.guide(foot, foot + 16)
    sheet.guide(top, top + 16)
    sheet.length(foot + 15, top + 15)
    sheet.label(foot + 15.7 + 7j, "crack_depth_m")
    sheet.length(foot + 1.5, water + 1.5)
    sheet.leader((foot + water) / 2 + 1.5, foot + 5 - 3j)
    sheet.label(foot + 1 - 4j, "crack_water_ratio", "depth of water / height of crack")
    sheet.leader((foot + 5 * top) / 6, 39 + 38j)
    sheet.label(39.5 + 38.5j, words="tension crack")
    sheet.leader(sheet.angle(head, 0, -slope.anchor_angle_deg, 8), 26 + 10.3j)
    sheet.label(26.5 + 10j, "anchor_angle_deg", "positive below the horizontal")
    sheet.arrow(head, tip, color="#009E73", lw=1.3)
    sheet.leader(head, -1 + 21j)
    sheet.label(0.5 + 22.2j, "anchor_force_kn_per_m", align="center")
    sheet.leader(20 + 26j, 11 + 33j)
    sheet.label(10.5 + 33.5j, "unit_weight_kn_m3", align="right")
    sheet.label(-1 + 1.5j, words="toe", align="right")
    sheet.label(crest + 1.4j, words="crest", align="center")
    _direction(sheet, -25 + 40.5j, 7)
    _flexible(sheet, -25 - 8j)
    return sheet.figure


def wedge():
    slope = Wedge(
        dip_deg=55,
        dip_direction_deg=125,
        second_dip_deg=65,
        second_dip_direction_deg=240,
        face_angle_deg=75,
        face_direction_deg=180,
        face_height_m=30,
        top_angle_deg=10,
        top_direction_deg=180,
        anchor_force_kn=1000,
        anchor_angle_deg=10,
        unit_weight_kn_m3=25,
    )
    sketch = slope.sketch({})
    view, net = sheets_of(
        sketch, 6, [(-47 - 23j, 39 + 66j), (-1.25 - 1.7j, 1.25 + 1.6j)], (0.55, 0.45)
    )
    [(toe, first, second)], [(_, apex, _)] = (
        points_of(sketch, "mass"),
        points_of(sketch, "mass_top"),
    )
    [(head, _)] = points_of(sketch, "anchor")

    heights = [one[2] for one in slope.planes().tetrahedron(slope.face_height_m).corners]
    corner = first if heights[0] > heights[1] else second
    below = corner - 1j * slope.face_height_m * math.cos(math.radians(VIEW_PLUNGE_DEG))
    view.length(corner, below)
    view.guide(toe, below)
    view.leader((corner + 3 * below) / 4, 22 - 7j)
    view.label(22 - 9j, "face_height_m", "from the toe to the\nhigher corner", "center")
    view.leader((first + apex) / 2, -30 + 53j)
    view.label(-42 + 62j, "joints\nwater_pressure_kpa", "of the first plane")
    view.leader((second + apex) / 2, 17 + 53j)
    view.label(32 + 62j, "joints\nsecond_water_pressure_kpa", "of the second plane", "right")
    view.leader(head, -22 - 7j)
    anchors = "anchor_force_kn\nanchor_angle_deg\nanchor_direction_deg"
    view.label(-42 - 9j, anchors, "force, plunge and azimuth of the pull")
    view.leader((first + second + apex) / 3 + 6, 12 + 41.5j)
    view.label(10 + 43j, "unit_weight_kn_m3")
    view.label(toe - 3 + 1.5j, words="toe", align="right")

    one, two = points_of(sketch, "surface", 1)
    [face], [_, top] = points_of(sketch, "crack", 1), points_of(sketch, "guide", 1)
    [[line]] = points_of(sketch, "point", 1)
    net.leader(one[8], 0.8 + 1.13j)
    net.label(1.2 + 1.43j, "dip_deg\ndip_direction_deg", "the first plane", "right")
    net.leader(two[82], -0.7 + 1.13j)
    net.label(-1.15 + 1.43j, "second_dip_deg\nsecond_dip_direction_deg", "the second plane")
    net.leader(face[12], 0.95 - 1.05j)
    net.label(1.15 - 1.12j, "face_angle_deg\nface_direction_deg", align="right")
    net.leader(top[62], -0.75 - 1.05j)
    net.label(-1.2 - 1.12j, "top_angle_deg\ntop_direction_deg")
    net.leader(line, -1.25j)
    net.label(-1.33j, words="line of\nintersection", align="center")
    return view.figure


def section():
    slope = Section(
        ground=[[0, 0], [36, 32], [76, 46], [125, 46]],
        base=[[0, 0], [30, 4], [90, 33]],
        water_table=[[0, 0], [30, 13], [110, 39]],
        interface_friction_deg=30,
        interface_lean_deg=22,
        anchor_force_kn_per_m=1000,
        anchor_angle_deg=25,
        anchor_block=2,
        unit_weight_kn_m3=25,
    )
    sketch = slope.sketch({})
    (toe, bend), (_, end) = points_of(sketch, "surface")
    [(head, tip)], [(_, top)] = points_of(sketch, "anchor"), points_of(sketch, "crack")
    (sheet,) = sheets_of(sketch, 5.9, [(-24 - 19j, 124 + 68j)])
    side, up_dip = way(90 - slope.interface_lean_deg), (end - bend) / abs(end - bend)

    sheet.leader(9 + 8j, 1 + 14j)
    sheet.label(0.3 + 15j, "ground", align="right")
    sheet.leader((toe + bend) / 3, 4 - 10j)
    sheet.label(3 - 12j, "base", "one block a segment", "center")
    sheet.leader(99 + 35.4j, 106 + 30j)
    sheet.label(105.5 + 28j, "water_table")
    sheet.leader((end + 3 * top) / 4, 103 + 50j)
    sheet.label(104 + 51j, words="open crack")
    sheet.leader(sheet.angle(bend, 90, 90 - slope.interface_lean_deg, 15), 10 + 27j)
    sheet.label(9 + 28j, "interface_lean_deg", "positive as drawn", "right")
    sheet.leader(bend + 26 * side, 28 + 40j)
    strength = "interface_friction_deg\ninterface_cohesion_kpa"
    sheet.label(27 + 43j, strength, "between the blocks", "right")
    sheet.arrow(head, tip, color="#009E73", lw=1.3)
    sheet.leader(head, 62 + 53j)
    sheet.label(62 + 61j, "anchor_force_kn_per_m\nanchor_block", "here, block 2", "center")
    sheet.leader(sheet.angle(head, 0, -slope.anchor_angle_deg, 14), 87 + 57j)
    sheet.label(88 + 61j, "anchor_angle_deg", "positive below the horizontal")
    sheet.leader(48 + 29j, 43 + 48j)
    sheet.label(43 + 50j, "unit_weight_kn_m3", align="center")
    sheet.length(bend - 7 * up_dip - 2j, bend + 7 * up_dip - 2j)
    sheet.label(38 + 2j, "search_toe", "moves this bend along the second segment")
    sheet.leader((bend + end) / 2, 67 + 15j)
    sheet.label(68 + 14.5j, "joints", "one name for each segment")
    sheet.arrow(-21, -14)
    sheet.arrow(-21, -21 + 7j)
    sheet.label(-13.3, words="x")
    sheet.label(-21 + 9j, words="y", align="center")
    sheet.label(40 - 12j, "file_units", "the unit of length, if the three lines come from files")
    _direction(sheet, -22 + 64j, 11)
    return sheet.figure


def newmark():
    sketch = NewmarkSlope(ky_g=0.1).sketch({})
    [(left, right, top, _)] = points_of(sketch, "mass")
    (sheet,) = sheets_of(sketch, 4.4, [(-1.2 - 1j, 9.6 + 3.75j)])

    sheet.length(right + 0.25, top + 0.25)
    sheet.label(6.4 + 1.85j, "height_m", "only for a flexible mass")
    soil = "vs_m_s\ndamping_ratio\nsoil_model\nreference_strain_percent"
    sheet.label(4 + 2.2j, soil, "only for a flexible mass", "center")
    sheet.label(5.6 + 0.6j, "vs_base_m_s", "only for a flexible mass")
    sheet.leader(left + 0.4, 1.6 - 0.2j)
    strength = "the yield acceleration: constant, or a table against slip"
    sheet.label(0 - 0.35j, "ky_g  or  ky_table", strength)
    sheet.arrow(1.8 + 2j, 0.9 + 2j)
    sheet.label(0.8 + 2j, words="slip downslope", align="right")
    sheet.arrow(6.2 + 2.9j, 7.1 + 2.9j)
    sheet.label(7.2 + 2.9j, "thrust_angle_deg", "allows slip upslope too")
    _direction(sheet, -1 + 3.4j, 0.85)
    return sheet.figure


FIGURES = {f"geometry-{one.__name__}": one for one in (infinite, plane, wedge, section, newmark)}
