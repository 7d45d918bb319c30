"""One channel of ground acceleration."""

import math
from dataclasses import KW_ONLY, dataclass
from datetime import UTC, datetime
from numbers import Real
from typing import Any

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.units import FloatArray

MAX_SAMPLES = 20_000_000


def check_size(samples: float) -> None:
    if not samples <= MAX_SAMPLES:
        raise InputError(
            f"too long: about {samples:,.0f} samples, and the limit is {MAX_SAMPLES:,}. "
            "Cut the record to the earthquake"
        )


@dataclass(frozen=True, eq=False)
class Record:
    """Acceleration in g at even steps. It holds a read-only copy of the values it is given."""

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
            raise InputError(f"dt_s must be a number of seconds above 0, not {self.dt_s!r}")
        object.__setattr__(self, "acceleration_g", _samples(self.acceleration_g))
        object.__setattr__(self, "dt_s", float(self.dt_s))
        object.__setattr__(self, "notes", tuple(self.notes))
        if self.azimuth_deg is not None:
            if self.vertical or not math.isfinite(self.azimuth_deg):
                raise InputError("azimuth_deg must be finite, and None for a vertical channel")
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
    def from_trace(cls, trace: Any, *, units: str | None = None, inventory: Any = None) -> "Record":
        """A record from an ObsPy trace.

        The unit comes from `inventory` (an ObsPy inventory or a StationXML file), from the trace
        (an attached response, a K-NET header, `stats.units`) or from `units`. It is never guessed.
        """
        from slidesim.motion.io.traces import from_stream

        return from_stream([trace], units=units, inventory=inventory)[0]

    def to_trace(self) -> Any:
        """An ObsPy trace in m/s², which `from_trace` turns back into this record."""
        from slidesim.motion.io.traces import to_stream

        return to_stream([self])[0]


def _samples(given: Any) -> FloatArray:
    if np.ma.is_masked(given):
        raise InputError("acceleration_g has gaps (masked samples). Fill them or cut them out")
    try:
        values = np.asarray(given).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError("acceleration_g must be a sequence of real numbers") from None
    if values.ndim != 1 or values.size < 2:
        raise InputError(
            f"a record needs one row of at least 2 samples, but its shape is {values.shape}"
        )
    if (bad := np.flatnonzero(~np.isfinite(values))).size:
        raise InputError(f"sample {bad[0] + 1} is NaN or infinite. Mend it, or cut it out")
    values.flags.writeable = False
    return values
