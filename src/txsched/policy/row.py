"""A row of a table of thresholds, as a policy's files hold it.

It says: in this mode and region of the SNR, from this backlog until the next row's, do this.
With a tail, a region's rows hold from their `tail_slots` until the next that the region has.
"""

from typing import Literal

from pydantic import Field

from txsched.settings.arguments import MAX_DEADLINE
from txsched.settings.base import Settings
from txsched.settings.link import MAX_BUFFER
from txsched.settings.radio import MAX_TAIL_SLOTS
from txsched.settings.traffic import MAX_TRAFFIC_STATES

MODES = ("awake", "asleep")
MAX_DB = 1000  # beyond it, a spreadsheet has taken a decimal point for a mark of thousands


class Row(Settings):
    radio: Literal["awake", "asleep"] = "awake"
    tail_slots: int = Field(0, ge=0, le=MAX_TAIL_SLOTS)
    traffic_state: int = Field(0, ge=0, lt=MAX_TRAFFIC_STATES)
    snr_above_db: float | None = Field(None, ge=-MAX_DB, le=MAX_DB)
    snr_up_to_db: float | None = Field(None, ge=-MAX_DB, le=MAX_DB)
    from_backlog: int = Field(ge=0, le=MAX_BUFFER)
    action: Literal["send", "wait", "sleep", "wake"]
    packets: int = Field(0, ge=0, le=MAX_BUFFER)
    due_slots: int | None = Field(None, ge=0, le=MAX_DEADLINE)
