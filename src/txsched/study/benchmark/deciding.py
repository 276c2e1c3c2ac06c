"""What one call of `Scheduler.decide` costs in a caller's own Python loop."""

from txsched import make_scheduler
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.scenario import Scenario
from txsched.study.benchmark.timing import Row, Work, race


def time_deciding(scenario: Scenario, price: float, slots: int, rounds: int) -> list[Row]:
    """`adaptive` from its first slot, with its planning and the loop around it."""
    link, path = make_link(scenario), sample_path(scenario, slots, seed=0)
    observed = list(zip(path.true_gains(link).tolist(), path.arrivals[:, 0].tolist(), strict=True))

    def set_up() -> Work:
        scheduler = make_scheduler("adaptive", scenario, price=price)

        def loop() -> None:
            backlog = 0
            for gain, arrivals in observed:
                backlog = min(backlog - scheduler.decide(backlog, gain) + arrivals, link.buffer)

        return loop

    seconds = race({"decide": set_up}, rounds)["decide"].seconds
    return [Row("Scheduler.decide", "from Python", seconds / slots, "slot", "adaptive")]
