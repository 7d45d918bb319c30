"""Numbers as the tables print them."""


def fixed(digits, *values):
    return [f"{round(float(value), digits) + 0.0:.{digits}f}".replace("-", "−") for value in values]


def small(value, floor):
    """A value near rounding error differs between machines, so only its bound is printed."""
    return f"< {floor:.0e}" if value < floor else f"{value:.0e}"
