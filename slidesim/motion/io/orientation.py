"""Which way an ObsPy trace points, when its code, its header and its station may disagree.

A rotation changes the samples, and leaves headers and inventories as they were. To trust those
afterwards would rotate the motion a second time.
"""

from typing import TYPE_CHECKING

import numpy as np

from slidesim.core.units import FloatArray
from slidesim.motion.io.directions import DOWN, UNKNOWN, UP, Direction, direction
from slidesim.motion.io.series import Series

if TYPE_CHECKING:
    from obspy import Trace
    from obspy.core import Stats
    from obspy.core.inventory import Channel

_PLUMB = 5.0  # degrees by which a sensor may be off level or off vertical
_SAME = 1.0  # degrees between two azimuths that are one
_FROM_BACK_AZIMUTH = {"R": 180, "T": 270}


def orient(
    trace: "Trace", epoch: "Channel | None", counts: FloatArray, series: Series
) -> Direction:
    """`counts` are the samples on the digitiser's scale, as far as that is known."""
    stats = trace.stats
    own = stats.get("slidesim")
    if own and own["channel"] == stats.channel and not stats.station:
        return Direction(own["azimuth_deg"], own["vertical"])
    if (turned := _after_rotation(stats)) is not None:
        return turned
    named = direction(stats.channel[:2] if "knet" in stats else stats.channel)
    header = _in_header(stats, named, series)
    stated = header if epoch is None else _pointing(named, epoch.azimuth, epoch.dip, series)
    raw = _as_recorded(trace, counts, _angle(stated, named))

    if epoch is None and not own:
        if not raw and _angle(named, stated) > _PLUMB and not stated.vertical:
            series.warn(
                "direction-in-doubt",
                f"its code points {_words(named)} and its header {_words(stated)}, which was "
                "trusted. If the trace has been rotated since, correct CMPAZ",
            )
        return stated
    # A header that only repeats the inventory may be as stale as it is.
    in_header = "cmpaz" in stats.get("sac", {}) and _angle(header, stated) > _SAME
    rival, source = (header, "header") if in_header else (named, "code")
    if _angle(rival, stated) <= _SAME or (raw and not in_header):
        return stated
    verdict = (
        "These are raw counts, so the second was trusted"
        if raw
        else "The samples have been processed, so they were taken as already rotated. If they "
        "were not, rotate them first, or give the raw counts"
    )
    text = f"its {source} points {_words(rival)}, but its sensor {_words(stated)}. {verdict}"
    series.warn("direction-in-doubt", text)
    return stated if raw else rival


def _after_rotation(stats: "Stats") -> Direction | None:
    """The direction of a radial or transverse trace, which only its back azimuth tells."""
    turn = _FROM_BACK_AZIMUTH.get(stats.channel[-1:])
    own = stats.get("slidesim")
    if turn is None or "back_azimuth" not in stats or (own and own["channel"] == stats.channel):
        return None
    if own and own["azimuth_deg"] is not None:
        # ObsPy takes N and E at their word, so a sensor's own turn is still in the result.
        turn += own["azimuth_deg"] - (90 if own["channel"].endswith("E") else 0)
    return Direction(float(stats.back_azimuth + turn) % 360)


def _in_header(stats: "Stats", named: Direction, series: Series) -> Direction:
    """What the trace itself states, unless it has been renamed since, as a rotation does."""
    own, sac = stats.get("slidesim"), stats.get("sac", {})
    if own and own["channel"] == stats.channel:
        return Direction(own["azimuth_deg"], own["vertical"])
    if sac.get("kcmpnm", stats.channel).strip() != stats.channel:
        return named
    azimuth, dip = sac.get("cmpaz"), sac.get("cmpinc")
    if (stats.channel[-1:], azimuth) in (("R", 0), ("T", 90)):
        series.warn(
            "direction-in-doubt",
            f"its CMPAZ of {azimuth:g}° looks left over from before a rotation, and was not used",
        )
        return named
    if dip is not None:
        dip = dip - 90 if dip >= 0 else dip  # inclination is never negative, but a dip can be
    return _pointing(named, azimuth, dip, series)


def _pointing(
    named: Direction, azimuth: float | None, dip: float | None, series: Series
) -> Direction:
    if azimuth is not None and not abs(azimuth) <= 360:
        azimuth = None
    level = named if azimuth is None else Direction(float(azimuth) % 360)
    if dip is None:
        return named if named.vertical else level
    plumb = abs(abs(dip) - 90) <= _PLUMB
    if not plumb and not abs(dip) <= _PLUMB:
        text = f"the sensor dips at {float(dip):g}°, so it is neither level nor vertical"
        series.warn("direction-in-doubt", text)
        return UNKNOWN
    if named != UNKNOWN and plumb != named.vertical:
        text = "its stated dip contradicts its channel code, and the code was trusted"
        series.warn("direction-in-doubt", text)
        return named if named.vertical else level
    return (DOWN if dip > 0 else UP) if plumb else level


def _as_recorded(trace: "Trace", counts: FloatArray, angle: float) -> bool:
    """Whether it is certain that the trace has not been turned through `angle`."""
    if trace.data.dtype.kind in "iu":
        return True
    # ObsPy logs no rotation, but it does log the trim that it makes before one.
    log = trace.stats.get("processing", ())
    if logged_from_counts(trace) and not any(" trim(" in step for step in log):
        return True
    # A turn through right angles keeps counts whole. SAC has no integers to show that they are raw.
    slanted = _SAME < angle % 90 < 90 - _SAME
    return whole_steps(counts) and (slanted or ("sac" in trace.stats and not log))


def logged_from_counts(trace: "Trace") -> bool:
    """Whether ObsPy's log holds all that was done: a file of floats may have had more before."""
    stats = trace.stats
    saved = "FLOAT" in stats.get("mseed", {}).get("encoding", "") or "sac" in stats
    return bool(stats.get("processing")) and not saved


def whole_steps(counts: FloatArray) -> bool:
    """Whether samples differ by whole numbers, as counts do even with their mean removed."""
    steps = np.diff(counts)
    return bool(np.abs(steps - steps.round()).max(initial=0) < 1e-3 and steps.round().any())


def _angle(first: Direction, second: Direction) -> float:
    """Degrees between two directions; 0 where either is unknown."""
    if first.vertical and second.vertical:
        return 180.0 * (first.downward != second.downward)
    if first.azimuth_deg is None or second.azimuth_deg is None:
        return 0.0
    return abs((first.azimuth_deg - second.azimuth_deg + 180) % 360 - 180)


def _words(way: Direction) -> str:
    return f"to azimuth {way.azimuth_deg:g}°" if not way.vertical else ("up", "down")[way.downward]
