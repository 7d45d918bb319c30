"""A number as an engineer writes it."""

import math

from slidesim.core.units import CM, MM


def number_text(value: float, digits: int = 3) -> str:
    """To so many digits, but 34,620 and not 3.462e+04."""
    if math.isnan(value):
        return "-"
    return f"{value:,.0f}" if 10**digits <= abs(value) + 0.5 < 1e9 else f"{value:.{digits}g}"


def length_text(metres: float) -> str:
    size = abs(metres)
    if size == 0:
        return "0"
    if size >= 0.9995:
        return f"{metres:.3g} m" if size < 999 else f"{metres:,.0f} m"
    return f"{metres / CM:.3g} cm" if size >= CM else f"{metres / MM:.2g} mm"
