"""Records to and from ObsPy streams."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from slidesim.core.errors import within
from slidesim.motion.io.traces import InventorySource, load_inventory, stream_series
from slidesim.motion.record import Record

if TYPE_CHECKING:
    from obspy import Stream, Trace


def to_stream(records: Iterable[Record]) -> "Stream":
    """An ObsPy stream, which `from_stream` turns back into these records.

    Parameters
    ----------
    records
        Any number of records.

    Returns
    -------
    obspy.Stream
        A trace for each record, in m/s².

    Examples
    --------
    >>> slidesim.to_stream([slidesim.Record([0, 1], 0.01)])[0].data.tolist()
    [0.0, 9.80665]
    """
    from obspy import Stream

    return Stream([record.to_trace() for record in records])


def from_stream(
    stream: Iterable["Trace"], *, units: str | None = None, inventory: InventorySource = None
) -> list[Record]:
    """A record for each accelerometer channel of an ObsPy stream.

    Parameters
    ----------
    stream
        The traces. Pieces of one channel are joined, and a gap between them is an error.
    units
        The unit of traces that state none, such as "m/s2". It is never guessed.
    inventory
        An ObsPy inventory or a StationXML file, which turns counts into acceleration.

    Returns
    -------
    list of Record
        The channels, in g.

    Examples
    --------
    >>> stream = slidesim.to_stream([slidesim.Record([0, 0.5], 0.01)])
    >>> slidesim.from_stream(stream)[0].pga_g
    0.5
    """
    found = stream_series(stream, units, load_inventory(inventory))
    with within("the trace"):
        return [Record(**series.settled(units, None), format="ObsPy") for series in found]
