"""Written against the first release, which printed `printed.json`. Never edit either."""

import json
from pathlib import Path

import txsched

FILE = Path(__file__).with_name("scenario.yaml")


class ByLevel:
    def __init__(self, price, scenario):
        self.most = {gain: level + 1 for level, gain in enumerate(scenario.channel.gains)}

    def decide(self, backlog, gain, lost):
        return min(backlog, self.most[gain])


scenario = txsched.Scenario.load(FILE)
tables = {
    "solve": txsched.solve(FILE, price=[1, 20]),
    "average": txsched.solve(scenario, price=20, average=True),
    "class": txsched.simulate(ByLevel, scenario, price=20, slots=500, seeds=2),
    "learner": txsched.simulate("learner", str(FILE), price=20, slots=500, delta=5, period=2),
}
for method in ("optimal", "lyapunov", "one_state", "hindsight"):
    tables[method] = txsched.simulate(method, scenario, price=20, slots=500)
printed = {name: table.to_dict("list") for name, table in tables.items()}

# What these two decide may improve, but they must go on answering.
for scheduler in (
    txsched.make_scheduler(delay=2, gains=[0.5, 1, 2, 4, 8], memory=2000, window=500),
    txsched.make_scheduler("learner", {"link": {"buffer": 50}}, budget=150, queue_scale=0.1),
):
    backlog = 0
    for slot in range(200):
        send = scheduler.decide(backlog, (0.5, 2)[slot % 2], lost=0)
        assert isinstance(scheduler, txsched.Scheduler) and 0 <= send <= backlog
        backlog = min(backlog - send + 2, 50)
    assert scheduler.price >= 0 and scheduler.infeasible in (True, False)

try:
    txsched.Scenario(link={"bufer": 5})
except txsched.InputError:
    print(json.dumps(printed))
