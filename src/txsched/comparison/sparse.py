"""A race too long to step through, as a sensor's is: its paths, and a rule's figures on one."""

import math

import numpy as np

from txsched.errors import InputError
from txsched.model.paths import SamplePath
from txsched.model.streams import stream
from txsched.model.traffic import arrival_distribution
from txsched.problem import Figures, Problem
from txsched.radio import skipping
from txsched.radio.power import draw_luck, make_radio, most_packets
from txsched.radio.sender import NEVER_DUE
from txsched.radio.skipping import Rule, SparsePath
from txsched.settings.scheduler import Options
from txsched.simulation.delays import PERCENTILES
from txsched.simulation.inputs import Inputs
from txsched.simulation.loop import summarise

RULES = ("sleep_until", "wake_cycle", "sleep_when_empty", "at_once")
# A model's channel repeats after about this many slots.
CHANNEL_SLOTS = 200_000


def sparse_path(inputs: Inputs, problem: Problem, slots: int, head: SamplePath) -> SparsePath:
    """The traffic over all of the slots, on the channel of their `head`."""
    gains = head.true_gains(problem.link)
    if inputs.channel is not None:
        gains = np.array(inputs.channel.slot_gains, dtype=float)
    if len(gains) < slots:  # it repeats, and no period of the traffic may keep step with that
        gains = gains[: _last_prime(len(gains))]
    radio, load = make_radio(inputs.scenario), inputs.scenario.load_per_slot
    rates = [most_packets(radio, gain) for gain in np.quantile(gains, np.linspace(0, 1, 100))]
    if (carried := np.mean(rates) * (1 - radio.error_rate)) <= load:
        raise InputError(
            f"the radio cannot carry this traffic: {load:.3g} packets a slot come, and about "
            f"{carried:.3g} can leave. Raise its cap on power or link.symbol_rate, and check "
            "radio.reference_mw and the channel's SNR"
        )
    when, packets = _arrivals(inputs, slots, head.seed)
    came = np.repeat(when[when < slots], packets[when < slots]).astype(np.int64)
    return SparsePath(slots, came, gains, draw_luck(head.seed, len(gains)))


def _last_prime(most: int) -> int:
    return next(n for n in range(most, 1, -1) if all(n % d for d in range(2, math.isqrt(n) + 1)))


def _arrivals(inputs: Inputs, slots: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The slots in which packets come, and how many. They may go on past the last slot."""
    scenario = inputs.scenario
    if inputs.traffic is not None:
        when = np.flatnonzero(inputs.traffic.arrivals)
        return when, inputs.traffic.arrivals[when]
    if sensor := scenario.traffic.readings(scenario.link):
        packets, period = sensor
        when = np.floor(np.arange(math.ceil(slots / period)) * period * (1 + 1e-12))
        return when, np.full(len(when), packets)
    law, rng = arrival_distribution(scenario)[1:], stream(seed, "arrivals")
    busy = min(law.sum(), 1)
    count = math.ceil(slots * busy + 10 * math.sqrt(slots * busy) + 10)
    when = rng.geometric(busy, count).cumsum() - 1
    return when, 1 + rng.choice(len(law), count, p=law / law.sum())


def figures(
    name: str,
    problem: Problem,
    options: Options,
    path: SparsePath,
    due: int | None,
    deadline: int | None,
) -> Figures:
    """As `scoring.play` has them."""
    rule = {
        "sleep_until": Rule(
            min(options.k, problem.link.buffer), 1, NEVER_DUE if due is None else due
        ),
        "wake_cycle": Rule(cycle=options.cycle),
        "sleep_when_empty": Rule(),
        "at_once": Rule(rest=0),
    }[name]
    radio = make_radio(problem.scenario)
    waits, sent, power, peak = skipping.run(radio, problem.link.buffer, rule, path)
    offered = len(path.came)
    lost = offered - len(waits)
    found = summarise(path.slots, sent, waits.sum(), lost, offered) | {"energy": power}
    delivered = (waits[:sent] if sent else waits) if offered else np.zeros(1)
    for measure, share in PERCENTILES.items():
        found[measure] = float(np.quantile(delivered, share, method="inverted_cdf"))
    found |= {"late": 0.0, "peak_power": peak, "infeasible": False}
    if deadline is not None:
        overdue = waits > deadline
        found["late"] = float(overdue.sum() + lost) / max(offered, 1)
        found["unsent"] = float(overdue[sent:].sum()) / max(offered, 1)
    return problem.priced(found, math.nan)
