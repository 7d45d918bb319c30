"""What a station's metadata say of a channel: its entry for a date, and its sensitivity."""

import io
import math
import re
import warnings
from typing import TYPE_CHECKING

from slidesim.core.errors import InputError
from slidesim.motion.io import units

if TYPE_CHECKING:
    from obspy import Inventory, Trace
    from obspy.core.inventory import Channel, InstrumentSensitivity, Response

MAX_XML_BYTES = 200_000_000

_ALIKE = 0.02  # by which the sensitivities of a sensor's axes may differ and serve as one


class PassedOver(InputError):
    """A channel that gives no acceleration, which is left out if others do."""

    reason = "not from an accelerometer"


def parse_inventory(text: str, source: str) -> "Inventory":
    from obspy import read_inventory

    remedy = "Give the station's StationXML, at channel or response level"
    if "FDSNStationXML" not in text[:10_000] or "<!DOCTYPE" in text:  # entities could read files
        raise InputError(
            f"{source}: is not plain StationXML. {remedy}", code="bad-inventory", file=source
        )
    document = re.sub(r"^\s*<\?xml[^>]*>", "", text).encode("utf-8")
    try:
        with warnings.catch_warnings(action="ignore"):
            return read_inventory(io.BytesIO(document), format="STATIONXML")
    except Exception as error:  # ObsPy raises whatever its parser meets
        raise InputError(
            f"{source}: is damaged StationXML ({error}). {remedy}",
            code="bad-inventory",
            file=source,
        ) from None


def describe(inventory: "Inventory", trace: "Trace") -> tuple["Channel | None", list["Response"]]:
    """The channel's entry on the date of the recording, and its response.

    A rotation gives channels new codes, which have no entry. They get the responses of the axes
    that they were made from.
    """
    known = [
        (
            f"{network.code}.{station.code}.{channel.location_code.strip('- ')}.{channel.code}",
            channel,
        )
        for network in inventory
        for station in network
        for channel in station
    ]
    wanted = trace.id.replace(".--.", "..")
    active = [(code, each) for code, each in known if each.is_active(time=trace.stats.starttime)]
    if epochs := [each for code, each in active if code == wanted]:
        # Where one epoch ends as the next begins, the later one holds.
        epoch = max(epochs, key=lambda each: each.start_date.ns if each.start_date else -math.inf)
        return epoch, [epoch.response]
    axes = [each for code, each in active if code[:-1] == wanted[:-1]]
    if len(axes) > 1 and wanted[-1] in "ZNERTLQ" and trace.data.dtype.kind == "f":
        level = [each for each in axes if abs(each.dip or 0) < 45] if wanted[-1] in "NERT" else []
        return None, [each.response for each in level or axes]

    codes = ", ".join(list(dict.fromkeys(code for code, _ in known))[:12]) or "no channels"
    listed = any(code == wanted for code, _ in known)
    found = f"on {trace.stats.starttime.date}" if listed else f"(it has {codes})"
    refusal = InputError if trace.stats.channel[1:2] in ("N", "L", "G") else PassedOver
    raise refusal(
        f"the inventory does not describe {trace.id} {found}. Give the StationXML of that "
        f"station and date as `inventory`",
        code="bad-inventory",
        channel=trace.id,
        argument="inventory",
    )


def stated_sensitivity(response: "Response | None") -> "InstrumentSensitivity | None":
    stated = getattr(response, "instrument_sensitivity", None)
    return stated if stated is not None and stated.value and math.isfinite(stated.value) else None


def sensitivity(responses: list["Response"], code: str) -> "InstrumentSensitivity":
    """The one sensitivity of these responses, which must be an accelerometer's."""
    stated = [each for each in map(stated_sensitivity, responses) if each is not None]
    if len(stated) < len(responses):
        raise InputError(
            f"the inventory gives no sensitivity for {code}. Fetch it at response level",
            code="bad-inventory",
            channel=code,
        )
    unit = stated[0].input_units or ""
    if not units.size_in_g(unit):
        quantity = units.other_quantity(unit) or "no known acceleration"
        raise PassedOver(
            f"{code} is not described as an accelerometer: its sensitivity is per {unit!r}, which "
            f"is {quantity}. Use the station's accelerometer channels (such as HNE), with a "
            "sensitivity per m/s2",
            code="not-acceleration",
            channel=code,
            unit=unit,
            quantity=quantity,
        )
    if not all(math.isclose(each.value, stated[0].value, rel_tol=_ALIKE) for each in stated):
        raise InputError(
            f"{code} was rotated from channels of unlike sensitivity, so its counts have no one "
            "scale. Give the channels as they were recorded",
            code="bad-inventory",
            channel=code,
        )
    return stated[0]
