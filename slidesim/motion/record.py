"""One channel of ground acceleration."""

import math
from dataclasses import KW_ONLY, dataclass
from datetime import UTC, datetime
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from slidesim.core.errors import InputError, within
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.motion.io.traces import InventorySource, load_inventory, stream_series

if TYPE_CHECKING:
    from obspy import Trace


@dataclass(frozen=True, eq=False)
class Record:
    """Acceleration in g at even steps. It holds a read-only copy of the values it is given.

    Parameters
    ----------
    acceleration_g
        At least two finite samples, in g.
    dt_s
        The time step in seconds.
    channel, source, format, notes
        The channel's name, its file, that file's format, and what the reader assumed.
    azimuth_deg, vertical
        Where positive values point: degrees clockwise from north, or upward.
    start_time
        The time of the first sample. With no time zone it is UTC.

    Examples
    --------
    >>> slidesim.Record([0, 0.2, -0.3, 0], dt_s=0.01).pga_g
    0.3
    """

    acceleration_g: FloatArray
    dt_s: float
    _: KW_ONLY
    channel: str = ""
    azimuth_deg: float | None = None  # of positive values, clockwise from north
    vertical: bool = False  # positive values are then upward
    start_time: datetime | None = None  # UTC
    source: str = ""
    format: str = ""
    notes: tuple[str, ...] = ()  # what the reader did or assumed that the user should know

    def __post_init__(self) -> None:
        if isinstance(self.dt_s, bool) or not (
            isinstance(self.dt_s, Real) and 0 < self.dt_s < math.inf
        ):
            raise InputError(
                f"dt_s must be a number of seconds above 0, not {self.dt_s!r}", code="bad-value"
            )
        object.__setattr__(self, "acceleration_g", _samples(self.acceleration_g))
        object.__setattr__(self, "dt_s", float(self.dt_s))
        object.__setattr__(self, "notes", tuple(self.notes))
        if self.azimuth_deg is not None:
            if self.vertical or not math.isfinite(self.azimuth_deg):
                raise InputError(
                    "azimuth_deg must be finite, and None for a vertical channel", code="bad-value"
                )
            object.__setattr__(self, "azimuth_deg", float(self.azimuth_deg) % 360)
        if self.start_time is not None:
            start = getattr(self.start_time, "datetime", self.start_time)  # ObsPy's UTCDateTime
            object.__setattr__(self, "start_time", start.replace(tzinfo=start.tzinfo or UTC))

    @property
    def npts(self) -> int:
        return self.acceleration_g.size

    @property
    def pga_g(self) -> float:
        return float(np.abs(self.acceleration_g).max())

    @property
    def time_s(self) -> FloatArray:
        """Seconds from the first sample."""
        return np.arange(self.npts, dtype=np.float64) * self.dt_s

    @property
    def label(self) -> str:
        """The file and channel, to lead a message."""
        parts = (self.source, self.channel and f"channel {self.channel}")
        return ", ".join(filter(None, parts)) or "the record"

    @classmethod
    def from_trace(
        cls, trace: "Trace", *, units: str | None = None, inventory: InventorySource = None
    ) -> "Record":
        """A record from an ObsPy trace.

        The unit comes from `inventory` (an ObsPy inventory or a StationXML file), from the trace
        (an attached response, a K-NET header, `stats.units`) or from `units`. It is never guessed.
        """
        (series,) = stream_series([trace], units, load_inventory(inventory))
        with within("the trace"):
            return cls(**series.settled(units, None), format="ObsPy")

    def to_trace(self) -> "Trace":
        """An ObsPy trace in m/s², which `from_trace` turns back into this record."""
        from obspy import Trace, UTCDateTime

        ours = {"channel": self.channel, "azimuth_deg": self.azimuth_deg, "vertical": self.vertical}
        header = {
            "delta": self.dt_s,
            "channel": self.channel,
            "starttime": UTCDateTime(self.start_time or 0),
            "units": "m/s2",
            "slidesim": ours,
        }
        return Trace(self.acceleration_g * GRAVITY, header)


def _samples(given: ArrayLike) -> FloatArray:
    if np.ma.is_masked(given):
        raise InputError(
            "acceleration_g has gaps (masked samples). Fill them or cut them out", code="gap"
        )
    try:
        values = np.asarray(given).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(
            "acceleration_g must be a sequence of real numbers", code="bad-samples"
        ) from None
    if values.ndim != 1 or values.size < 2:
        raise InputError(
            f"a record needs one row of at least 2 samples, but its shape is {values.shape}",
            code="bad-samples",
        )
    if (bad := np.flatnonzero(~np.isfinite(values))).size:
        raise InputError(
            f"sample {bad[0] + 1} is NaN or infinite. Mend it, or cut it out", code="bad-samples"
        )
    values.flags.writeable = False
    return values
