"""What a real radio draws and can send. With every key at its default it is the paper's."""

import math
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from txsched.settings.base import Settings
from txsched.settings.units import DECIBELS, MILLIWATTS, SHARE, convert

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
        twins = {key.replace("_mw", "_dbm"): key for key in cls.model_fields if "_mw" in key}
        in_dbm = {
            twins[key]: value if value is None else f"{str(value).removesuffix('dBm')}dBm"
            for key, value in data.items()
            if key in twins
        }
        return {key: value for key, value in data.items() if key not in twins} | in_dbm

    @field_validator(
        "reference_mw", "max_mw", "active_mw", "idle_mw", "sleep_mw", "wake_mw", mode="before"
    )
    @classmethod
    def _read_power(cls, value: Any) -> Any:
        return convert(value, MILLIWATTS)

    @field_validator("gap_db", mode="before")
    @classmethod
    def _read_decibels(cls, value: Any) -> Any:
        return convert(value, DECIBELS)

    @field_validator("efficiency", "error_rate", mode="before")
    @classmethod
    def _read_share(cls, value: Any) -> Any:
        return convert(value, SHARE)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.snr_db and any(low > high for low, high in pairwise(self.snr_db)):
            raise ValueError(f"snr_db = {list(self.snr_db)} must ascend: more packets need more")
        return self
