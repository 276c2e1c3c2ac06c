# %% [markdown]
# # Does structure-aware transmission scheduling hold?
#
# A replication of F. Fu and M. van der Schaar, *Structure-Aware Stochastic Control for
# Transmission Scheduling* (arXiv:1003.2471), written from the paper's text alone.
#
# ## Verdicts

# %%
import os
from pathlib import Path

from IPython.display import HTML, Markdown, display

from txsched.simulation.curves import BANDS, MAX_LOSS
from txsched.study.analysis.learning import CONVERGED
from txsched.study.analysis.theorem_claims import CAPTIONS
from txsched.study.report import findings, provenance, verdicts
from txsched.study.report.results import Results
from txsched.study.report.runaways import runaways
from txsched.study.settings import Study

study = Study.model_validate_json(os.environ.get("TXSCHED_STUDY", "{}"))
results = Results(Path(os.environ.get("TXSCHED_FOLDER", ".")), study)


def show(*fragments: str) -> None:
    display(HTML("\n".join(fragments)))


def say(text: str) -> None:
    display(Markdown(text))


show(provenance.departures(results), findings.summary(results), verdicts.verdict_table(results))

# %% [markdown]
# ## Method
#
# In each slot a sender sees its backlog $x$ and the channel state $h$, and sends $y$ packets at an
# energy of $c(h,y) = (2^{\kappa y} - 1) / \mathrm{gain}(h)$. With a price $\lambda$ on energy and a
# discount $\alpha$, the best choice solves
#
# $$\underset{0 \le y \le x}{\mathrm{max}} \;
# -(x - y) - \lambda \, c(h,y) + \alpha \, V(x - y, h),$$
#
# where $V$ is the value of what is left. The paper learns $V$ online, as a piecewise-linear
# function with tolerance $\delta$ that is updated every $T$ slots. Its main rival, which we call
# Lyapunov, puts a fixed quadratic in the place of $V$.

# %%
bands = ", ".join(f"*{name}* ({low:g} to {high:g})" for name, (low, high) in BANDS.items())
say(f"""
A point is the mean of {study.seeds} runs of {study.slots:,} slots unless it says otherwise,
learning included. Every method sees the same paths, so the 95% intervals of comparisons are paired
over seeds (by the jackknife). Curves are compared at equal delay, inside the range that both
reach, and averaged over three bands of delay in slots: {bands}. A point that loses over
{MAX_LOSS:.1%} of its data is drawn hollow and left out of those comparisons.

A claim is cut into parts. A part *holds* if its whole interval is within the limit, *fails* if its
whole interval is outside, and is otherwise *open*. The claim is *reproduced* if all its parts hold,
*not reproduced* if none does, and *partly* reproduced otherwise. We call a claim false only when
some part of it fails under every reading of the paper that we tried.

## The paper's experiments
### Table 3 and Figure 5: the approximation
The paper says that a coarser approximation evaluates far fewer states, for little more energy.
""")
show(
    results.printed_table("table3"),
    verdicts.evidence(results, "1"),
    results.figure("fig5", "Delay against energy for each δ. Curves may lie on top of each other."),
    verdicts.evidence(results, "2"),
)

# %% [markdown]
# ### Figure 6: updating less often
# The paper says that most updates can be skipped, again for little more energy.

# %%
show(results.figure("fig6", "Delay against energy for each T."), verdicts.evidence(results, "3"))

# %% [markdown]
# ### Figures 7 to 9: against Lyapunov
# The paper says that its learner wins on every channel, most of all at small delay. Both methods
# adapt their price to an energy budget, and the budget is swept. We add Lyapunov with a fixed
# weight, and the optimum.

# %%
show(
    results.figure("fig7", "The i.i.d. channel."),
    results.figure("fig8", "The Markov channel."),
    results.figure("fig9", "The moving-average channel, on which no exact optimum is known."),
    runaways(results),
    verdicts.evidence(results, "4", "5", "6", "10"),
)

# %% [markdown]
# ### Figure 10: against the one-state learner
# The paper says that updating every backlog at once learns much faster. What it calls Q-learning
# here learns the same post-decision values, one state in each slot.

# %%
show(results.figure("fig10", "Both learners at fixed prices."), verdicts.evidence(results, "7"))

# %% [markdown]
# ### Figures 11 and 12: priority classes
# The paper says that its method earns much more utility, and with less delay. The utility is
# weighted throughput, which is the same for all schedulers that carry all the traffic, so the sweep
# starts deep in overload.

# %%
show(
    results.figure("fig11", "Utility against energy. The bound is for the long run."),
    verdicts.evidence(results, "8"),
    results.figure("fig12", "Each class's delay against energy."),
    verdicts.evidence(results, "9"),
)

# %%
say(f"""
### Table 1, measured
The paper's table has adjectives. These numbers are for the Markov channel at fixed prices. Excess
energy is over the optimal policy's at equal delay. A method has converged when its
`backlog + price · energy` at price {study.beyond.price:g} stays within {CONVERGED:g}% of that
policy's; Lyapunov learns nothing, so its entry only says how close its rule happens to be. The
paper's row for its reference [16] is not rebuilt, since it runs no experiment with that method.
""")
show(
    results.printed_table("table1"),
    "<h3>Figures 1 and 13, computed</h3><p>In the paper these two are sketches.</p>",
    *(results.figure(name, CAPTIONS[name]) for name in ("fig1", "fig13")),
)

# %% [markdown]
# ## The theorems
# Each is judged as printed: a lost packet is free, and the gap is that of Eq. 27. Repaired forms
# are measured beside it. The smallest counterexamples are in `docs/theorems.md`.

# %%
show(verdicts.theorems(results))

# %% [markdown]
# ## Do the verdicts survive the unknowns?
# Each row changes one thing that the paper leaves unsaid, and keeps the multiplier scales as they
# are. Not every row bears on every claim.
# With fewer seeds more parts stay open, so compare the rows with the first.

# %%
show(results.figure("sensitivity", "Claim against variant."), verdicts.dependence(results))

# %% [markdown]
# ## Beyond the paper
# This section is our work, not the paper's. The **adaptive** scheduler is told nothing of the
# channel or the traffic. It counts channel moves and arrivals, and keeps running value iteration on
# those counts. It plans for the long-run average, whose optimum is the true frontier: a discount
# makes even an optimal policy drop data once the price is high. We also try the paper's learner
# with one line changed, a step of $1 / (1 + (1 - \alpha)(n - 1))$.

# %%
show(
    results.figure("beyond", "Every method at fixed prices. The upper row is cut off at the top."),
    "<p>The adaptive scheduler against our targets, with the same settings everywhere. A cell is "
    "the worst case over delays, or over the targets that the long-run optimum can meet. It is "
    "bold if its mean misses the target, and open if its interval straddles it.</p>",
    findings.targets_table(results),
    "<h3>Learning</h3><p>A method can trace a good curve and still land on the wrong part of it "
    "for the price that it was given. The cost at one price shows that.</p>",
    results.figure("learning", "Mean cost from the first slot. The scale is logarithmic above 1%."),
    findings.position_on_the_curve(results),
    "<h3>When the link changes</h3>",
    results.figure("recovery", "The mean gain halves at slot 0."),
    findings.recovery(results),
    "<h3>Where it loses</h3>",
    findings.where_it_loses(results),
)

# %% [markdown]
# ## Errata
# These are faults of the text, which any implementation has to settle. Faults of the theorems are
# listed with them, above.

# %%
bits = study.load_per_slot * study.link.packet_bits
say(f"""
- **Units.** With the amount sent in bits, as stated, an average slot would cost 2 to the power
  {bits:,.0f}. We count packets, and scale the exponent to bits per symbol.
- **Eq. 22** has the drift with the wrong sign, and would never transmit.
- **Eq. 21 and Algorithm 1** update with the arrivals of slot t, which are still to come. The text
  around them has slot t − 1, and so do we.
- **Eq. 27** gives a distance at right angles to the chord, while the theorems need a bound on the
  vertical distance.
- **Appendix B** assumes a rising function, but with a holding cost V falls. The method carries
  over; only the first gap in Algorithm 3's listing needs its absolute value.
- **Eq. 13** and the virtual queue have no scale, though their steps have units.
- **Two theorems are numbered 6**, and the text after Theorem 3 leaves δ out of ε.

## Assumptions
""")
show(provenance.assumptions(results))

# %%
say(f"""
## Limits
- We had the paper's text, but neither its figures nor its code. So we test the sentences about the
  figures, and cannot lay our curves over theirs.
- Our reading of Eq. 13 was revised after a first one had diverged on some of the figures' seeds.
  Its scale was then chosen on other seeds. Claim 9 was confined to full service after we saw that
  a starved class has no meaningful delay. Theorem 7's check of Eq. 25's values against the optimal
  ones was made part of its rule after we had seen the outcome.
- The assumptions change one at a time. Some combination of them might restore a claim that no
  single one does.
- Where the paper gives an adjective, the threshold is ours. Every part is shown with its number,
  so you can apply your own.
- Intervals describe the noise of {study.seeds} seeds. They are not corrected for the number of
  parts, and do not cover the error of interpolating between points.
- Simulation can neither prove nor refute a limit.
- Packets are whole, where the paper allows any amount.

## Provenance
""")
show(provenance.provenance(results))
