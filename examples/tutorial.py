# %% [markdown]
# # From the model to your own scheduler
#
# A sender has packets waiting, and a channel that fades. Sending now costs energy, and more so in
# a fade; waiting costs delay. This notebook finds the best trade between the two, and races a rule
# of your own against it.
#
# It is kept as text with jupytext. `jupytext --to ipynb examples/tutorial.py` makes a notebook of
# it. The first run compiles, which takes a minute or so.

# %%
from functools import partial

import txsched

# %% [markdown]
# ## The model
#
# In each slot the sender sees its backlog $x$ and the channel's gain $g$, and sends $y \le x$
# packets, for an energy of $(2^y - 1) / g$. Then new packets arrive, and the channel moves. A
# *price* $\lambda$ says how many waiting packets one unit of energy is worth, so a slot costs
# $x - y + \lambda \cdot \text{energy}$.
#
# A scenario holds only what differs from the paper's link. Here that is a smaller buffer.

# %%
scenario = txsched.Scenario(link={"buffer": 100})
print(f"{scenario.load_per_slot:g} packets a slot, on gains of {scenario.channel.gains}")

# %% [markdown]
# ## The optimum
#
# When the laws of the channel and the traffic are known, the best policy can be computed exactly.
# A higher price buys less energy with more delay.

# %%
optimum = txsched.solve(scenario, price=[0.01, 0.1, 0.5], average=True, policy=True)
optimum[["price", "delay", "energy"]]

# %% [markdown]
# The policy is a table of how much to send. It sends more from a longer queue, and much more on a
# better channel: in a deep fade it lets packets wait.

# %%
optimum["policy"][1].figure()

# %% [markdown]
# ## A rule of your own
#
# A scheduler is a class with a `decide` method. This one sends another packet for as long as its
# energy is cheap, given the queue behind it. `urgency` says how much that queue matters.


# %%
class Patient:
    def __init__(self, price: float, urgency: float = 1.0) -> None:
        self.price, self.urgency = price, urgency

    def decide(self, backlog: int, gain: float) -> int:
        send = 0
        while send < backlog and self.price * 2**send / gain < (backlog - send) ** self.urgency:
            send += 1
        return send


runs = txsched.simulate(Patient, scenario, price=0.1, slots=2000, seeds=3)
runs[["seed", "delay", "energy", "cost"]]

# %% [markdown]
# ## The race
#
# One price gives one point, and two points say little if both their delay and their energy
# differ. `compare` sweeps the price, runs every method on the same paths, and reads their energy
# at equal delays. Our `adaptive` scheduler starts with no knowledge, and learns as it goes. These
# runs are short, to keep you from waiting; for a paper, leave out `slots` and `seeds`.

# %%
rules = {"Linear": Patient, "Square root": partial(Patient, urgency=0.5)}
race = txsched.compare(scenario, schedulers=rules, methods="adaptive", slots=2000, seeds=3)
race.figure  # noqa: B018

# %%
race.table.round(1)

# %% [markdown]
# ## The bench
#
# To be compared with other people's methods, score the rule on the fixed suite. There a task sets
# the price, and the score is the percent of cost above the optimum. Without `tasks`, all are run.

# %%
scores = txsched.bench(rules | {"Adaptive": "adaptive"}, tasks="paper-v0")
scores  # noqa: B018

# %% [markdown]
# `race.save("out")` and `scores.save("out")` write the figures, and the tables as CSV and LaTeX.
# `docs/bench.md` shows how to train an agent on the same tasks.

# %%
print(scores.latex())
