"""Run once under the second release, this wrote `saved/`, `tables/` and `recorded.json`.

Never edit any of them.
"""

import json
import pickle
import random
from pathlib import Path

import txsched

FOLDER = Path(__file__).parent
BUFFER = 30
LINK = {"link": {"buffer": BUFFER}}
CLASSES = LINK | {"traffic": {"classes": [{"weight": 1}, {"weight": 0.5}]}}
BURSTS = {"states": [{"rate_mbps": 0.5}, {"rate_mbps": 2}], "transition": [[0.9, 0.1], [0.2, 0.8]]}
MARKOV = LINK | {"traffic": BURSTS}
RADIO = LINK | {
    "radio": {
        "active_mw": 60,
        "idle_mw": 40,
        "sleep_mw": 1,
        "wake_ms": 20,
        "wake_mw": 30,
        "max_mw": 4000,
        "error_rate": 0.1,
    }
}
SCHEDULERS = {
    "adaptive_price": ("adaptive", LINK, {"price": 0.1}),
    "adaptive_delay": ("adaptive", LINK, {"delay": 3, "memory": 2000}),
    "adaptive_budget": ("adaptive", LINK, {"budget": 150, "horizon": "discounted"}),
    "adaptive_deadline": ("adaptive", LINK, {"deadline": 6, "late": 0.01}),
    "adaptive_markov": ("adaptive", MARKOV, {"price": 0.1}),
    "adaptive_radio_price": ("adaptive", RADIO, {"price": 0.05}),
    "adaptive_radio_delay": ("adaptive", RADIO, {"delay": "40ms"}),
    "adaptive_radio_deadline": ("adaptive", RADIO, {"deadline": "80ms", "late": "1%"}),
    "learner": ("learner", LINK, {"budget": 150, "delta": 5, "period": 2}),
    "learner_batch": ("learner", LINK, {"price": 0.1, "delta": 0, "period": 1}),
    "learner_gains": ("learner", LINK, {"price": 0.1, "gains": [0.02, 0.1, 0.4]}),
    "learner_markov": ("learner", MARKOV, {"price": 0.1}),
    "learner_radio": ("learner", RADIO, {"price": 0.05}),
    "learner_rescaled": ("learner_rescaled", LINK, {"price": 0.1}),
    "one_state": ("one_state", LINK, {"budget": 150}),
    "lyapunov": ("lyapunov", LINK, {"budget": 150}),
    "lyapunov_classes": ("lyapunov", CLASSES, {"price": 0.1}),
    "myopic": ("myopic", LINK, {"budget": 150}),
    "myopic_classes": ("myopic", CLASSES, {"price": 0.01}),
    "priority": ("priority", CLASSES, {"budget": 150}),
    "optimal": ("optimal", LINK, {"price": 0.1}),
    "optimal_average": ("optimal_average", LINK, {"price": 0.1}),
    "optimal_markov": ("optimal", MARKOV, {"price": 0.1}),
    "optimal_radio": ("optimal_average", RADIO, {"price": 0.05}),
    "at_once": ("at_once", LINK, {}),
    "sleep_until": ("sleep_until", RADIO, {"k": 5, "deadline": 8}),
}
TABLES = {"link": LINK, "markov": MARKOV, "radio": RADIO, "deadline": RADIO}


def drive(scheduler, scenario, seed, slots):
    """Each slot's answer, then whether it sleeps; and the last price."""
    draw, seen = random.Random(seed).random, []
    backlog, lost = ([0] * (2 if scenario is CLASSES else 1) for _ in range(2))
    for slot in range(slots):
        state = {"traffic_state": slot // 7 % 2} if scenario is MARKOV else {}
        send = scheduler.decide(backlog, 0.01 + 0.4 * draw() * draw(), lost, **state)
        came = [int(draw() * 6 / len(backlog)) for _ in backlog]
        offered = [x - y + a for x, y, a in zip(backlog, send, came, strict=True)]
        backlog = [min(x, BUFFER) for x in offered]
        lost = [x - kept for x, kept in zip(offered, backlog, strict=True)]
        seen.append([*send, int(scheduler.sleep)])
    return {"answers": seen, "price": scheduler.price}


def run_table(file):
    run = txsched.simulate(file, TABLES[file.stem], slots=500)
    return run[["delay", "energy", "loss", "delay_max"]].iloc[0].to_dict()


if __name__ == "__main__":
    recorded = {}
    for folder in ("saved", "tables"):
        (FOLDER / folder).mkdir()
    for name, (method, scenario, arguments) in SCHEDULERS.items():
        scheduler = txsched.make_scheduler(method, scenario, **arguments)
        drive(scheduler, scenario, 0, 1000)
        scheduler.save(FOLDER / "saved" / f"{name}.npz")
        if name == "learner":
            (FOLDER / "saved" / "learner.pickle").write_bytes(pickle.dumps(scheduler))
        recorded[name] = drive(scheduler, scenario, 1, 150)
    for name, scenario in TABLES.items():
        if name == "deadline":
            policy = txsched.compare(
                scenario, methods="at_once", deadline=8, late=0.02, slots=300, seeds=1
            ).policy
        else:
            policy = txsched.solve(scenario, price=0.05, average=True, policy=True).policy[0]
        for file in (FOLDER / "tables" / f"{name}{suffix}" for suffix in (".csv", ".json")):
            policy.save(file)
            recorded[file.name] = run_table(file)
    (FOLDER / "recorded.json").write_text(json.dumps(recorded, separators=(",", ":")) + "\n")
