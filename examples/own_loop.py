import numpy as np

import txsched

scheduler = txsched.make_scheduler(delay=2, gains=[0.5, 1, 2, 4, 8])  # or price=, or budget=
rng = np.random.default_rng(0)
backlog = waited = energy = 0
for _ in range(10_000):
    gain = rng.choice([0.5, 1, 2, 4, 8])  # your channel's linear gain in this slot
    send = scheduler.decide(backlog, gain)
    energy += (2**send - 1) / gain
    waited += backlog - send
    backlog += rng.poisson(3) - send  # your arrivals
print(f"delay {waited / 30_000:.2f} slots, energy {energy / 10_000:.2f} a slot")
