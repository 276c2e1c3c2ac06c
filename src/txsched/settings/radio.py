"""What a real radio draws and can send. With every key at its default it is the paper's."""

import math
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from txsched.settings.base import Settings
from txsched.settings.units import (
    DECIBELS,
    MILLISECONDS,
    MILLIWATT_HOURS,
    MILLIWATTS,
    SHARE,
    VOLTS,
    from_supply,
    reading,
)

MAX_MW = 1e9
MAX_WAKE_SLOTS, MAX_TAIL_SLOTS = 100, 1000

Decibels = Annotated[float, Field(ge=-100, le=150)]


class RadioSettings(Settings):
    reference_mw: float = Field(
        1, ge=1e-15, le=MAX_MW, description="Radiated power at which the SNR equals the gain"
    )
    gap_db: float = Field(0, ge=0, le=100, description="How far the code is from Shannon's limit")
    snr_db: tuple[Decibels, ...] | None = Field(
        None,
        min_length=1,
        description="The SNR that 1, 2, … packets a slot need, in place of Shannon's formula and "
        "`gap_db`. The radio cannot send more",
    )
    max_bits_per_symbol: float | None = Field(
        None, gt=0, description="The highest rate of the radio's codes"
    )
    max_mw: float | None = Field(
        None,
        ge=1e-15,
        le=MAX_MW,
        description="Cap on radiated power. Any power may be given as `23 dBm`",
    )
    efficiency: float = Field(
        1, ge=1e-6, le=1, description="Radiated over drawn power of the amplifier"
    )
    volts: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="The supply. With it, what is drawn may be given as `17 mA`, and the battery "
        "as `225 mAh`",
    )
    active_mw: float = Field(
        0, ge=0, le=MAX_MW, description="Drawn by the circuits in a slot that sends"
    )
    idle_mw: float = Field(0, ge=0, le=MAX_MW, description="Drawn when awake and silent")
    sleep_mw: float | None = Field(
        None, ge=0, le=MAX_MW, description="Drawn when asleep; unset, the radio never sleeps"
    )
    wake_ms: float | None = Field(
        None, ge=0, le=1e9, description="Time to wake, rounded up to one or more whole slots"
    )
    wake_mw: float = Field(0, ge=0, le=MAX_MW, description="Drawn while waking")
    tail_ms: float = Field(
        0,
        ge=0,
        le=1e9,
        description="Silence at `idle_mw` that must follow a send before the radio may fall "
        "asleep, rounded up to whole slots",
    )
    error_rate: float = Field(0, ge=0, le=0.99, description="The chance that a sent packet fails")
    battery_mwh: float | None = Field(
        None, gt=0, le=1e12, description="With it, `compare` gives each method's lifetime"
    )

    def wake_slots(self, slot_ms: float) -> int:
        """0 for a radio that never sleeps."""
        if self.sleep_mw is None:
            return 0
        return max(math.ceil((self.wake_ms or 0) / slot_ms - 1e-9), 1)

    def tail_slots(self, slot_ms: float) -> int:
        return 0 if self.sleep_mw is None else math.ceil(self.tail_ms / slot_ms - 1e-9)

    def check_slots(self, slot_ms: float) -> None:
        """Each slot of waking or of the tail is a row in every table."""
        for key, slots, most in (
            ("wake_ms", self.wake_slots(slot_ms), MAX_WAKE_SLOTS),
            ("tail_ms", self.tail_slots(slot_ms), MAX_TAIL_SLOTS),
        ):
            if slots > most:
                raise ValueError(
                    f"radio.{key} = {getattr(self, key):g} is {slots:,} slots; {most:,} is the "
                    "most, so lengthen link.slot_ms"
                )

    @model_validator(mode="before")
    @classmethod
    def _read_dbm_keys(cls, data: Any) -> Any:
        """`max_dbm: 23` is `max_mw: 23 dBm`, and replaces a `max_mw` that it is merged over."""
        if not isinstance(data, dict):
            return data
        twins = {key.replace("_mw", "_dbm"): key for key in cls.model_fields if key.endswith("_mw")}
        in_dbm = {
            twins[key]: value if value is None else f"{str(value).removesuffix('dBm')}dBm"
            for key, value in data.items()
            if key in twins
        }
        return {key: value for key, value in data.items() if key not in twins} | in_dbm

    _read_radiated = reading(MILLIWATTS, "reference_mw", "max_mw")
    _read_time = reading(MILLISECONDS, "wake_ms", "tail_ms")
    _read_volts = reading(VOLTS, "volts")
    _read_decibels = reading(DECIBELS, "gap_db")
    _read_share = reading(SHARE, "efficiency", "error_rate")

    @field_validator("active_mw", "idle_mw", "sleep_mw", "wake_mw", mode="before")
    @classmethod
    def _read_drawn(cls, value: Any, info: ValidationInfo) -> Any:
        return from_supply(value, MILLIWATTS, info.data.get("volts"))

    @field_validator("battery_mwh", mode="before")
    @classmethod
    def _read_battery(cls, value: Any, info: ValidationInfo) -> Any:
        return from_supply(value, MILLIWATT_HOURS, info.data.get("volts"), per="h")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.snr_db and any(low > high for low, high in pairwise(self.snr_db)):
            raise ValueError(f"snr_db = {list(self.snr_db)} must ascend: more packets need more")
        return self
