"""The suite. A task never changes: one that would gets the next version in its name."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from txsched.errors import InputError
from txsched.settings.base import suggest

SLOTS = 5_000
# Far from the seeds of the study's figures and tuning, and from the small ones that people type.
TEST_SEEDS = tuple(range(2_000_000, 2_000_005))
FIRST_TRAINING_SEED = 3_000_000


class Task(NamedTuple):
    name: str
    about: str
    scenario: Mapping[str, Any]
    price: float
    max_send: int  # of an agent's actions; the optimum never wants more on the test paths
    slots: int = SLOTS
    seeds: tuple[int, ...] = TEST_SEEDS


BURSTS = {
    "states": [{"rate_mbps": 0.5}, {"rate_mbps": 3}],
    "transition": [[0.975, 0.025], [0.1, 0.9]],
}
# Not the `5g` preset, which may be corrected while a task must stay the same.
HANDSET = {
    "link": {"slot_ms": 2, "packet_bits": 4000, "symbol_rate": 4_000_000},
    "traffic": {"rate_mbps": 1},
    "channel": {"mean_snr_db": 25},
    "radio": {
        "reference_mw": "23 dBm",
        "max_mw": "23 dBm",
        "gap_db": 7.4,
        "max_bits_per_symbol": 5.55,
        "active_mw": 247.7,
        "efficiency": 0.441,
        "idle_mw": 100,
        "sleep_mw": 20,
        "wake_ms": 6,
        "wake_mw": 36.7,
        "error_rate": 0.1,
    },
}

# Scores are not discounted, but some methods plan with the discount. At the paper's they would
# rather drop data than pay the higher prices, so those tasks have a discount nearer to 1.
TASKS = (
    Task("paper-v0", "The paper's link", {}, 0.1, 10),
    Task(
        "patient-v0", "The paper's link, with dearer energy", {"link": {"discount": 0.995}}, 0.5, 10
    ),
    Task(
        "fast-fading-v0",
        "An independent gain in every slot",
        {"link": {"discount": 0.98}, "channel": {"kind": "iid"}},
        0.3,
        10,
    ),
    Task(
        "slow-fading-v0",
        "A Doppler of 1 Hz, in place of 5",
        {"link": {"discount": 0.995}, "channel": {"doppler_hz": 1}},
        0.2,
        10,
    ),
    Task(
        "bursty-v0",
        "1 packet a slot, and 6 in bursts that average ten slots",
        {"link": {"discount": 0.99}, "traffic": BURSTS},
        0.3,
        10,
    ),
    Task("handset-v0", "A handset: circuit power, sleep, a cap and errors", HANDSET, 0.03, 11),
)


def to_task(given: str | Task) -> Task:
    if isinstance(given, Task):
        return given
    names = [task.name for task in TASKS]
    if given not in names:
        raise InputError(f"unknown task {given!r}. {suggest(str(given), names)}")
    return TASKS[names.index(given)]
