"""One run of any contender on one path, all scored by the same cost."""

from typing import Any

from txsched.errors import InputError
from txsched.model.link import Link, make_link
from txsched.model.paths import SamplePath
from txsched.planning.hindsight import hindsight
from txsched.schedulers.registry import build
from txsched.settings.arguments import whole
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Aim, Options
from txsched.simulation import status
from txsched.simulation.loop import measure, run, summarise
from txsched.simulation.plugin import Plugged

MAX_SEEDS = 1000
# Slots times queues. A run keeps about 50 bytes for each.
MAX_QUEUE_SLOTS = 10_000_000
# Slots times buffer: the hindsight bound visits every backlog in every slot.
MAX_HINDSIGHT_STATES = 5 * 10**9


def check_size(scenario: Scenario, slots: Any, seeds: Any) -> tuple[int, int]:
    most = MAX_QUEUE_SLOTS // make_link(scenario).queues
    return whole("slots", slots, 1, most), whole("seeds", seeds, 1, MAX_SEEDS)


def check_hindsight_size(link: Link, slots: int) -> None:
    if slots * link.buffer > MAX_HINDSIGHT_STATES:
        raise InputError(
            f"{slots:,} slots with a buffer of {link.buffer:,} are too many for the hindsight "
            f"bound; slots × buffer may be {MAX_HINDSIGHT_STATES:,} at most"
        )


def score(
    method: str | type, scenario: Scenario, aim: Aim, options: Options, path: SamplePath
) -> dict[str, float]:
    """The figures of a method of ours, of `hindsight`, or of a user's class."""
    link = make_link(scenario)
    if aim.knob != "price" and (isinstance(method, type) or method == "hindsight"):
        name = getattr(method, "__name__", method)
        raise InputError(f"{name} cannot steer to a {aim.knob}; give it a price")
    if method == "hindsight":
        return priced(link, _bound(link, path, aim.value), aim.value) | {"infeasible": False}
    scheduler = (
        Plugged(method, scenario, aim.value)
        if isinstance(method, type)
        else build(method, scenario, aim, options)
    )
    figures = measure(link, path, run(scheduler, link, path))
    price = status.current_price(scheduler, aim)
    return priced(link, figures, price) | {"infeasible": status.is_infeasible(scheduler)}


def priced(link: Link, figures: dict[str, float], price: float) -> dict[str, float]:
    """The figures with their cost per slot. Classes earn utility in place of paying to wait."""
    waiting = figures["backlog"] if link.holding else -figures["utility"]
    cost = waiting + price * figures["energy"] + link.overflow_penalty * figures["lost"]
    first = {"price": price} | {name: figures[name] for name in ("delay", "energy", "loss")}
    return first | figures | {"price": price, "cost": cost}


def _bound(link: Link, path: SamplePath, price: float) -> dict[str, float]:
    slots = len(path.arrivals)
    check_hindsight_size(link, slots)
    totals = hindsight(link, path, price)
    energy = totals.pop("energy") / slots
    return summarise(slots, **totals) | {"energy": energy}
