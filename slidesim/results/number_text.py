"""A number as an engineer writes it."""

import math


def number_text(value: float, digits: int = 3) -> str:
    """To so many digits, but 34,620 and not 3.462e+04."""
    if math.isnan(value):
        return "-"
    return f"{value:,.0f}" if 10**digits <= abs(value) + 0.5 < 1e9 else f"{value:.{digits}g}"
