"""Written against the second release, which printed `printed.json`. Never edit either."""

import copy
import json
from functools import partial

import gymnasium

import txsched

LINK = {"link": {"buffer": 30}}
RADIO = LINK | {"radio": {"active_mw": 60, "idle_mw": 40, "sleep_mw": 1, "wake_ms": 20}}


class Share:
    def __init__(self, price, part=0.5):
        self.part = part

    def decide(self, backlog, gain, true_gain, awake, traffic_state):
        return round(self.part * backlog) if backlog else "sleep"


def columns(table, *names):
    return {name: table[name].tolist() for name in names}


FIGURES = ("delay", "delay_ms", "energy", "loss", "backlog")
RUN = (*FIGURES, "method", "seed", "late", "delay_p99", "delay_max_ms", "peak_power")
solved = txsched.solve(RADIO, delay="30ms", average=True, policy=True)
policy = solved.policy[0]
race = txsched.compare(
    LINK,
    methods=["lyapunov", "learner(delta=5)"],
    schedulers={"Mine": Share},
    delay=2,
    slots=300,
    seeds=[3, 4],
)
scores = txsched.bench({"Mine": partial(Share, part=0.4), "Drift": "lyapunov"}, "paper-v0")
printed = {
    "delay": columns(solved, *FIGURES),
    "budget": columns(txsched.solve(LINK, budget=[150, 200]), *FIGURES),
    "thresholds": policy.thresholds().select_dtypes("int").to_dict("list"),
    "policy": columns(txsched.simulate(policy, RADIO, deadline=50, slots=300), *RUN),
    "class": columns(txsched.simulate(Share, RADIO, price=0.1, slots=300, part=0.7), *RUN, "cost"),
    "batches": columns(txsched.simulate("sleep_until", RADIO, slots=300, seeds=[5], k=6), *RUN),
    "race": columns(race.table.loc[["optimal_average", "lyapunov", "learner(delta=5)"]], "energy"),
    "history": columns(race.history("lyapunov", seed=4).head(20), "backlog", "sent", "energy"),
    "bench": columns(scores.runs, "method", "seed", "cost", "optimum"),
}
assert policy.actions.shape == policy.values.shape and policy.figures["energy"] > 0
assert isinstance(race.conclusion, str) and "Mine" in race.latex() and len(race.curves)

environment = gymnasium.make("txsched.gym:Link-v0", task="handset-v0")
environment.reset(seed=1)
printed["environment"] = {"reward": [environment.step(slot % 3)[1] for slot in range(20)]}

scheduler = txsched.make_scheduler("myopic", RADIO, price=0.01)
scheduler.decide(5, 0.3)
printed["loop"] = {"send": [copy.deepcopy(scheduler).decide(6, 0.3, sent=1), scheduler.sleep]}
print(json.dumps(printed))
