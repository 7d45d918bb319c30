"""The longest record that is read."""

from slidesim.core.errors import InputError

MAX_SAMPLES = 20_000_000


def check_size(samples: float) -> None:
    if not samples <= MAX_SAMPLES:
        raise InputError(
            f"too long: about {samples:,.0f} samples, and the limit is {MAX_SAMPLES:,}. "
            "Cut the record to the earthquake",
            code="too-large",
            samples=float(samples),
        )
