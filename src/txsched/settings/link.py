"""The link's settings: its buffer, its slots and packets, and what it optimises."""

from typing import Self

from pydantic import Field, model_validator

from txsched.settings.base import Settings
from txsched.settings.functions import Energy, Utility
from txsched.settings.units import BITS, MILLISECONDS, reading

MAX_BUFFER = 100_000


class LinkSettings(Settings):
    buffer: int = Field(500, ge=1, le=MAX_BUFFER, description="B, packets a queue holds (paper)")
    discount: float = Field(0.95, ge=0, le=0.9999, description="α (paper)")
    slot_ms: float = Field(10, ge=1e-3, le=1e7, description="Slot length in ms (paper)")
    packet_bits: float = Field(5000, ge=1, le=1e12, description="Bits in a packet (assumed)")
    symbol_rate: float = Field(500_000, ge=1, le=1e12, description="Symbols a second (assumed)")
    overflow_penalty: float | None = Field(
        None,
        ge=0,
        le=1e9,
        description="Cost of a lost packet; unset, 1/(1 − α), or 0 with classes (ours)",
    )
    utility: Utility | None = Field(None, description="Your own u(x, y); unset, −(x − y)")
    energy: Energy | None = Field(None, description="Your own c(gain, y); unset, Shannon's")
    divisible: bool = Field(False, description="Whether backlogs and sends are real numbers")

    _read_time = reading(MILLISECONDS, "slot_ms")
    _read_size = reading(BITS, "packet_bits")

    @property
    def bits_per_symbol(self) -> float:
        """κ: the spectral efficiency that one packet a slot needs."""
        return self.packet_bits / (self.symbol_rate * self.slot_ms / 1000)

    @model_validator(mode="after")
    def _a_packet_fits_a_slot(self) -> Self:
        if not 1e-6 <= self.bits_per_symbol <= 50:
            raise ValueError(
                f"packet_bits = {self.packet_bits:g}, symbol_rate = {self.symbol_rate:g} and "
                f"slot_ms = {self.slot_ms:g} make one packet a slot {self.bits_per_symbol:.3g} "
                "bits a symbol; 1e-06 to 50 is allowed"
            )
        return self
