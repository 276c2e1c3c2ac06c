# %% [markdown]
# A replication of F. Fu and M. van der Schaar, *Structure-Aware Stochastic Control for
# Transmission Scheduling* (arXiv:1003.2471), from the paper's text alone. The paper learns online
# how much a wireless sender should transmit in each slot, trading delay against energy. Its learner
# keeps values to a tolerance δ and updates them every T slots, and its baseline is Lyapunov's rule.

# %%
import os
from pathlib import Path

from IPython.display import HTML, Markdown, display

from txsched.simulation.curves import MAX_LOSS
from txsched.study.report import findings, provenance, verdicts
from txsched.study.report.results import Results
from txsched.study.settings import Study
from txsched.study.verdicts.bands import BANDS

study = Study.model_validate_json(os.environ.get("TXSCHED_STUDY", "{}"))
results = Results(Path(os.environ.get("TXSCHED_FOLDER", ".")), study)


def show(*fragments: str) -> None:
    display(HTML("\n".join(fragments)))


def say(text: str) -> None:
    display(Markdown(text))


show(provenance.departures(results), verdicts.summary(results), verdicts.verdict_table(results))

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
# Lyapunov, puts a fixed quadratic in the place of $V$. Our *control* keeps $V = 0$.

# %%
bands = ", ".join(f"*{name}* ({low:g} to {high:g})" for name, (low, high) in BANDS.items())
say(f"""
A point is the mean of {study.seeds} runs of {study.slots:,} slots, learning included, or of
{study.close_seeds} or more where a verdict is close. Every method sees the same paths, so the 95%
intervals of comparisons are paired over seeds (by the jackknife). Curves are read at equal delay,
and averaged over three bands of delay in slots: {bands}. A point that loses over {MAX_LOSS:.1%} of
its data is drawn hollow and left out. A band that a curve does not cover is reported as such.

A claim is cut into parts. A part *holds* if its whole interval is within the limit, *fails* if its
whole interval is outside, and is otherwise *open*. A claim with a failing part is *partly*
reproduced if another part holds, and otherwise *not reproduced*. One with no failing part is
*reproduced*, or *inconclusive* if some part is open. The paper leaves much unsaid, so a claim that
we do not reproduce need not be false.

**Choices made after seeing results.** No threshold was moved to change a verdict.

- Eq. 13 counts its steps in stretches of 100 slots, and both multipliers have a floor, because some
  runs had diverged. The floor and the scales were then chosen on other seeds, by a score that now
  also counts an underspent budget.
- The control, the literal virtual queue and its peak rates were added, and the curves behind close
  verdicts were given more seeds: Fig. 8's a second time, when claim 5 was still open.
- Claim 6 is tested at twice the energy of sending everything at once; at 1,000 times the least
  energy it could only fail.
- Claim 7 measures each learner against the optimum on its own paths, which removes most of the
  noise. Its fair baseline gives both learners the same tuning.
- Fig. 10 calls a curve the control in disguise within 2% of it, where 1% was planned. No verdict
  rests on that.
- Claim 9 is confined to full service, because a starved class has no meaningful delay.
- The search over readings was set up knowing that kilobits come closer to Table 3.
- Theorem 4's rule was tightened, because wrong learners passed it. Theorem 7's check of Eq. 25's
  values became part of its rule, and the checks "in practice" were added. The second Theorem 6's
  first looked at concavity alone, and now counts the policy's falls too.

## The paper's experiments
### Table 3 and Figure 5: the approximation
The paper says that a coarser approximation evaluates far fewer states, for little more energy.
""")
show(results.printed_table("table3"), results.figure("fig5"), verdicts.evidence(results, "1", "2"))

# %% [markdown]
# ### Figure 6: updating less often
# The paper says that most updates can be skipped, again for little more energy.

# %%
show(results.figure("fig6"), verdicts.evidence(results, "3"))

# %% [markdown]
# ### Figures 7 to 9: against Lyapunov
# The paper says that its learner wins on every channel, most of all at small delay. Both methods
# adapt their price to an energy budget, and the budget is swept. The numbers of claims 4 and 5 are
# Lyapunov's extra energy.

# %%
show(*map(results.figure, ("fig7", "fig8", "fig9")))
show(verdicts.evidence(results, "4", "5", "6", "10"))

# %% [markdown]
# ### Figure 10: against the one-state learner
# The paper says that updating every backlog at once learns much faster. What it calls Q-learning
# here learns the same post-decision values, one state in each slot. Both run at fixed prices.

# %%
show(results.figure("fig10"), verdicts.evidence(results, "7"))

# %% [markdown]
# ### Figures 11 and 12: priority classes
# The paper says that its method earns much more utility, and with less delay. The utility is
# weighted throughput, which is the same for all schedulers that carry all the traffic, so the sweep
# starts deep in overload.

# %%
show(results.figure("fig11"), verdicts.evidence(results, "8"))
show(results.figure("fig12"), verdicts.evidence(results, "9"))

# %% [markdown]
# ### Table 1, and Figures 1 and 13

# %%
show(results.printed_table("table1"), results.figure("fig1"), results.figure("fig13"))

# %% [markdown]
# ## Does learning pay?
# The paper has no control. Ours is its learner with the updates switched off, so it sends a packet
# whenever the energy costs less than one slot of waiting. The numbers are its extra energy.

# %%
show(results.figure("overview"), verdicts.evidence(results, "F1"))

# %% [markdown]
# ## The theorems
# Each is judged as printed: a lost packet is free, and the gap is that of Eq. 27. Those about the
# sandwich inherit the free overflow as well. A fault *matters* if it shows at the paper's own
# settings, in the part of the buffer that the queue uses; the two-queue theorems can only be solved
# with a small buffer. The smallest counterexamples are in `docs/theorems.md`.

# %%
show(verdicts.theorem_table(results), verdicts.theorems(results))

# %% [markdown]
# ## Other readings of the paper
# ### In combination
# The paper gives no units, no cost for a lost packet and no step size, and its gap is in doubt. We
# scored every combination on Table 3 alone (14, 10, 7 and 5 states), on seeds that no figure uses,
# and then judged the other claims under the best. Claim 1 is no evidence there, since it chose.

# %%
show(findings.readings(results), verdicts.closest_table(results))
show("<h3>One at a time</h3>", results.figure("sensitivity"))

# %% [markdown]
# ## Beyond the paper
# This section is our work, not the paper's. The **adaptive** scheduler is told nothing of the
# channel or the traffic. It counts what happens, and runs value iteration on those counts, an idea
# of Mastronarde and van der Schaar (arXiv:1009.5773, Section VI.C). It plans for the long-run
# average, whose optimum is the true frontier: a discount makes even an optimal policy drop data
# once the price is high. We also try the paper's learner with one line changed, a step of
# $1 / (1 + (1 - \alpha)(n - 1))$.

# %%
show(
    results.figure("beyond"),
    "<p>The adaptive scheduler against our targets, with the same settings everywhere. A cell is "
    "the worst case over delays of 0.1 to 10, or over the aims that the long-run optimum can meet. "
    "It is bold if its mean misses the target, and open if its interval straddles it.</p>",
    findings.targets_table(results),
    findings.where_it_loses(results),
    "<h3>Learning</h3>",
    results.figure("learning"),
    "<h3>When the link changes</h3>",
    results.figure("recovery"),
    "<h3>A number that we did not make</h3>",
    f"<p>{results.note('milliwatts')}</p>",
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
- **Eq. 13** and the virtual queue have no scale and no first price, though both have units.
- **Two theorems are numbered 6**, and the text after Theorem 3 leaves δ out of ε.

## Assumptions
""")
show(provenance.assumptions(results))

# %% [markdown]
# ## Limits
# - We had the paper's text, but neither its figures nor its code. So we test the sentences about
#   the figures, and cannot lay our curves over theirs.
# - The search over readings covers four unknowns. Some other combination might restore a claim.
# - Where the paper gives an adjective, the threshold is ours. Every part is shown with its number,
#   so you can apply your own.
# - Intervals describe the noise of the seeds. They are not corrected for the number of parts, and
#   do not cover the error of interpolating between points.
# - Simulation can neither prove nor refute a limit.
# - Packets are whole, where the paper allows any amount.
#
# ## Provenance

# %%
show(provenance.provenance(results))
