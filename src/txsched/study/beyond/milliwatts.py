"""A published figure for a real radio: Mastronarde and van der Schaar, arXiv 1009.5773, Fig. 6."""

import pandas as pd

from txsched.errors import InputError
from txsched.settings.scenario import Scenario
from txsched.simulation.optimum import mixture
from txsched.study.jobs.job import Job

# Their holding cost is the mean backlog, plus a penalty for each lost packet.
HOLDING_COSTS = (2, 4, 6)
PUBLISHED_AT, PUBLISHED_MW = 4, 195


def run(job: Job, scenario: Scenario) -> None:
    power = {cost: least_power(scenario, cost) for cost in HOLDING_COSTS}
    table = pd.DataFrame(power.items(), columns=["holding_cost", "mw"])
    job.write(table.assign(published_mw=table["holding_cost"].map({PUBLISHED_AT: PUBLISHED_MW})))
    ours = power[PUBLISHED_AT]
    job.explain(
        "The same laboratory's next paper (Mastronarde and van der Schaar, arXiv:1009.5773) has a "
        f"radio that can sleep, and its Fig. 6 shows about {PUBLISHED_MW} mW at a holding cost of "
        f"{PUBLISHED_AT}.",
        f"Our exact long-run optimum of that radio draws {ours:.1f} mW there, which differs by "
        f"{abs(ours / PUBLISHED_MW - 1):.1%}.",
        "Their number is read from a drawing, and we have it and their settings second-hand; the "
        "preset mastronarde lists them.",
    )


def least_power(scenario: Scenario, holding_cost: float) -> float:
    lost = (scenario.link.overflow_penalty or 0) * scenario.load_per_slot
    found = mixture(scenario, True, lambda f: f["backlog"] + lost * f["loss"] - holding_cost)
    if found is None:
        raise InputError(f"no policy has a holding cost of {holding_cost:g}")
    return found[0]["energy"]
