"""The `target` of `[selection]`, where it is a code's spectrum or an earthquake."""

import math
from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from slidesim.core.messages import Message
from slidesim.core.tables import Table
from slidesim.core.units import FloatArray
from slidesim.empirical.ground_motion import DEFAULT_MODEL
from slidesim.motion.selection import codes


class Code(Table):
    """A code's spectrum, and what the code asks of a suite besides a mean above 90 % of it."""

    name: ClassVar[str]
    longest_s: ClassVar[float] = math.inf
    least_count: ClassVar[int] = 1
    needs_pga: ClassVar[bool] = False  # the mean PGA must reach the spectrum's
    needs_component: ClassVar[str | None] = None

    def sa_g(self, period: FloatArray) -> FloatArray:
        raise NotImplementedError

    def describe(self) -> str:
        raise NotImplementedError


class Eurocode8(Code):
    name = "Eurocode 8"
    longest_s = 4.0
    least_count = 3
    needs_pga = True

    code: Literal["eurocode_8"] = Field(description="EN 1998-1:2004.")
    ag_g: float = Field(gt=0, le=2, description="PGA on ground A, times the importance factor.")
    ground: Literal["a", "b", "c", "d", "e"] = Field(description="Ground type, from A to E.")
    type: Literal[1, 2] = Field(default=1, description="Type 2 is for magnitudes up to 5.5.")
    soil_factor: float | None = Field(default=None, gt=0, description="S, from a national annex.")
    tb_s: float | None = Field(default=None, gt=0, description="TB, from a national annex.")
    tc_s: float | None = Field(default=None, gt=0, description="TC, from a national annex.")
    td_s: float | None = Field(default=None, gt=0, description="TD, from a national annex.")

    def shape(self) -> tuple[float, float, float, float]:
        soil, tb, tc = codes.EUROCODE_GROUND[self.type][self.ground]
        td = codes.EUROCODE_TD[self.type]
        return self.soil_factor or soil, self.tb_s or tb, self.tc_s or tc, self.td_s or td

    def sa_g(self, period: FloatArray) -> FloatArray:
        return codes.eurocode_8(period, self.ag_g, *self.shape())

    def describe(self) -> str:
        return f"{self.name}, type {self.type}, ground {self.ground.upper()}, ag = {self.ag_g:g} g"

    def conflicts(self) -> Iterator[str]:
        if self.ground in codes.EUROCODE_GROUND.get(self.type, ()):
            _, tb, tc, td = self.shape()
            if tb > tc or tc > td:
                text = f"tb_s, tc_s and td_s are {tb:g}, {tc:g} and {td:g}, but must rise"
                yield Message("bad-target", text)


class Asce716(Code):
    name = "ASCE 7-16"
    least_count = 11
    needs_component = "rotd100"

    code: Literal["asce_7_16"] = Field(description="ASCE/SEI 7-16.")
    sds_g: float = Field(gt=0, le=5, description="SDS, the design Sa at short periods.")
    sd1_g: float = Field(gt=0, le=5, description="SD1, the design Sa at 1 s.")
    tl_s: float = Field(ge=4, description="TL, the long-period transition, from the code's maps.")
    level: Literal["design", "mcer"] = Field(
        default="design", description="The MCER spectrum is 1.5 times the design one."
    )

    def sa_g(self, period: FloatArray) -> FloatArray:
        factor = 1.5 if self.level == "mcer" else 1.0
        return factor * codes.asce_7_16(period, self.sds_g, self.sd1_g, self.tl_s)

    def describe(self) -> str:
        level = "MCER" if self.level == "mcer" else "design"
        return f"{self.name}, {level} level, SDS = {self.sds_g:g} g, SD1 = {self.sd1_g:g} g"


class Gb50011(Code):
    name = "GB 50011"
    longest_s = 6.0

    code: Literal["gb_50011"] = Field(description="GB 50011-2010.")
    alpha_max: float | None = Field(default=None, gt=0, le=5, description="Greatest Sa, in g.")
    tg_s: float | None = Field(default=None, ge=0.1, le=3, description="Characteristic period.")
    intensity: float | None = Field(
        default=None, description="In place of alpha_max: 6, 7, 7.5 (0.15 g), 8, 8.5 (0.30 g) or 9."
    )
    level: Literal["frequent", "design", "rare"] | None = Field(
        default=None, description="With intensity. The rare level adds 0.05 s to a site's Tg."
    )
    site: Literal["i0", "i1", "ii", "iii", "iv"] | None = Field(
        default=None, description="In place of tg_s: the site class."
    )
    group: Literal[1, 2, 3] | None = Field(default=None, description="With site: design group.")

    def shape(self) -> tuple[float, float]:
        return (
            self.alpha_max or codes.gb_alpha_max(self.intensity or 0, self.level or ""),
            self.tg_s or codes.gb_tg(self.site or "", self.group or 0, self.level),
        )

    def sa_g(self, period: FloatArray) -> FloatArray:
        return codes.gb_50011(period, *self.shape())

    def describe(self) -> str:
        return "{}, αmax = {:g}, Tg = {:g} s".format(self.name, *self.shape())

    def conflicts(self) -> Iterator[str]:
        for key, others in {"alpha_max": ("intensity", "level"), "tg_s": ("site", "group")}.items():
            if any((getattr(self, key) is None) == (getattr(self, o) is None) for o in others):
                yield Message("bad-target", f"give either {key}, or {' and '.join(others)}")
        if self.intensity is not None and self.intensity not in codes.GB_INTENSITIES:
            text = "intensity must be 6, 7, 7.5 (for 0.15 g), 8, 8.5 (for 0.30 g) or 9"
            yield Message("bad-target", text)


class Earthquake(Table):
    """The median spectrum of a ground-motion model, and its spread."""

    magnitude: float = Field(ge=3, le=10, description="Moment magnitude.")
    vs30_m_s: float = Field(gt=0, description="Vs30 of the site.")
    model: str = Field(default=DEFAULT_MODEL, description="The ground-motion model.")
    distance_km: float | None = Field(
        default=None, ge=0, description="Stands for rjb_km and rrup_km, where they are not given."
    )
    rjb_km: float | None = Field(default=None, ge=0, description="Joyner–Boore distance.")
    rrup_km: float | None = Field(default=None, ge=0, description="Distance to the rupture.")
    rx_km: float | None = Field(
        default=None,
        description="Distance across the strike from the rupture's top edge. It is positive "
        "on the hanging wall.",
    )
    rhyp_km: float | None = Field(default=None, gt=0, description="Distance to the hypocentre.")
    depth_km: float | None = Field(default=None, ge=0, description="Depth of the hypocentre.")
    top_depth_km: float | None = Field(default=None, ge=0, description="Depth to the rupture.")
    width_km: float | None = Field(default=None, gt=0, description="Width of the rupture.")
    dip_deg: float | None = Field(default=None, gt=0, le=90, description="Dip of the fault.")
    mechanism: str | None = Field(default=None, description="strike_slip, normal or reverse.")
    event_type: str | None = Field(default=None, description="interface or intraslab.")
    region: str | None = Field(default=None, description="One of the model's regions.")


Target = Code | Earthquake
CODES: dict[str, type[Code]] = {"eurocode_8": Eurocode8, "asce_7_16": Asce716, "gb_50011": Gb50011}
