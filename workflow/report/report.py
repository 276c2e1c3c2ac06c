# %% [markdown]
# A replication of F. Fu and M. van der Schaar, *Structure-Aware Stochastic Control for
# Transmission Scheduling* (arXiv:1003.2471), from the paper's text alone.

# %%
import os
from pathlib import Path

from IPython.display import HTML, Markdown, display

from txsched.model.delivery import MAX_LOSS
from txsched.study.report import abstract, evidence, findings, provenance, verdicts
from txsched.study.report.results import Results
from txsched.study.settings import Study
from txsched.study.verdicts.bands import BANDS
from txsched.study.verdicts.rules import TIE
from txsched.study.words import listed

study = Study.model_validate_json(os.environ.get("TXSCHED_STUDY", "{}"))
results = Results(Path(os.environ.get("TXSCHED_FOLDER", ".")), study)


def show(*fragments: str) -> None:
    display(HTML("\n".join(fragments)))


def say(text: str) -> None:
    display(Markdown(text))


show(provenance.departures(results), abstract.abstract(results), results.figure("overview"))

# %% [markdown]
# ## What holds
# *The learner* is the paper's Algorithm 1. *Lyapunov* is its "stability-constrained optimization",
# and the *one-state learner* is what it calls Q-learning. Energies are compared at equal delay.

# %%
show(verdicts.verdict_table(results), verdicts.robustness(results))

# %% [markdown]
# ## How we measured
# In each slot a sender sees its backlog $x$ and the channel state $h$, and sends $y$ packets at an
# energy of $c(h,y)$. With a price $\lambda$ on energy and a discount $\alpha$, it solves
#
# $$\underset{0 \le y \le x}{\mathrm{max}} \;
# -(x - y) - \lambda \, c(h,y) + \alpha \, V(x - y, h),$$
#
# where $V$ is the value of what is left. The learner keeps $V$ as straight lines between
# *breakpoints*, which its sandwich algorithm places to a tolerance $\delta$, and updates it every
# $T$ slots. Lyapunov puts $-x^2$ in the place of $V$. We add two yardsticks that the paper lacks:
# the exact optimum, which is told how the channel and the traffic behave, and *no learning*, which
# keeps $V = 0$. Our versions of its figures show the optimum of its discounted problem. That
# one drops data at long delays, so elsewhere we use the *long-run* optimum, which has no discount.

# %%
say(f"""
A run has {study.slots:,} slots, learning included. A point is the mean of {study.seeds} or
{study.many_seeds} runs, on paths that all methods share. Shaded bands are 95% intervals. A range in
the text spans the means over bands of delay; only the first figure's spans single delays.

A curve is traced through *fixed prices*, or in Figs. 7 to 9 through *budgets*, to which a method
adapts its price. Lyapunov does that by the paper's *virtual queue*; at a fixed price we say that it
has a *fixed weight*. The paper gives no gain for either method's price update, so we tuned both.
*Untuned* means a gain of 1.

## Why the learner falls short
### Where its breakpoints fall
The sandwich refines V where V bends most, wherever the queue may be.
""")
show(results.figure("fig5"))

# %% [markdown]
# ### Where it starts
# With $V = 0$ the sender sees no reason to fear a long queue. So the queue fills while $V$ is being
# learnt, and must then be drained at a high cost. The second half of a run shows what has been
# learnt, without that warm-up.

# %%
show(results.figure("fig6"), f"<p>{results.claim('F1').reason}</p>")

# %% [markdown]
# ## How to make it work
# The *mended learner* keeps the paper's update (Eq. 21), on a concave, piecewise-linear $V$ in
# every slot. It needs no model and counts no frequencies. It makes two main changes and two lesser
# ones:

# %%
show(findings.changes(results), results.figure("ladder"))
show("<h3>The paper's claims, with the mended learner</h3>", verdicts.mended_table(results))
show(findings.on_other_links(results))

# %% [markdown]
# ### When approximating pays

# %%
show(results.figure("approximation"))

# %% [markdown]
# ### The same changes with priority classes

# %%
show(f"<p>{results.note('classes')}</p>")

# %% [markdown]
# ### Table 1, measured

# %%
show(results.printed_table("table1"))

# %% [markdown]
# ## The paper's other figures
# The first panel of each has the paper's curves, as we measure them, and the optimum.

# %%
show(*(results.figure(f"fig{number}") for number in range(7, 13)))

# %% [markdown]
# ## The theorems
# Each is checked by computation as it is printed, where a lost packet is free and the sandwich's
# gap is that of Eq. 27. A fault *matters* if it shows at the paper's own settings, in the part of
# the buffer that the queue uses.

# %%
show(verdicts.theorem_table(results))

# %% [markdown]
# ## Limits
# - We had the paper's text, but neither its figures nor its code. So we test the sentences about
#   the figures, and cannot lay our curves over theirs. The paper leaves its units, its step size
#   and the cost of a lost packet unsaid, so a claim that we do not reproduce need not be false.
# - We read the arXiv version. We could not open the journal version (IEEE Transactions on Vehicular
#   Technology 61(9)), which may differ.
# - Where the paper gives an adjective, the threshold is ours; the appendix has every number.
# - The mended learner gives up the sandwich, and with it the paper's bound on the error.
# - Packets are whole in these experiments, where the paper allows any amount.
#
# ## Appendix
# ### The rules

# %%
bands = listed(f"{low:g} to {high:g}" for low, high in BANDS.values())
say(f"""
Between two points of a curve we read their mixture, which follows each for a share of the time.
Differences are averaged over bands of delay: {bands} slots. A point that loses over {MAX_LOSS:.1%}
of its data is drawn hollow and left out, and a band that a curve does not cover is reported as
such.

Intervals come from the jackknife over seeds, and are not corrected for the number of parts. Where
two curves differ in their seeds or their length (Figs. 6 and 10), each is first measured against
one fixed rule on its own paths. In a first panel, such a curve is scaled by how much more or less
the optimum needs on its paths.

A claim is cut into parts. A part *holds* if its whole interval is within the limit, *fails* if its
whole interval is outside, and is otherwise *open*. A lead whose whole interval is within {TIE:g}%
is a *tie*. A claim is *partly* reproduced if one part holds and another fails or ties. Otherwise it
is *not reproduced* if a part fails, *inconclusive* if one is open, a *tie* if all tie, and
*reproduced* if all hold.

#### Choices made after seeing results

- Ties, reading curves as mixtures, the second half of a run, and judging claim 4 on the paper's own
  two regions were all added after a first set of verdicts. The tie and the regions make claim 4
  harder to reproduce.
- Seeds were at first added until every verdict was decided. Their numbers are now fixed by what a
  run costs, and a verdict may stay open. One exception came later: Fig. 6's T = 1 is costly, but
  keeps the larger number, because with the smaller its interval was too wide to judge claim 3.
- Eq. 13 counts its steps in stretches of 100 slots, and both price updates have a floor, because
  some runs had diverged. The floor and the gains were then chosen on other seeds.
- The control that does not learn, the untuned virtual queue and its peak rates were added.
- Claim 6 is tested at twice the energy of sending everything at once; at 1,000 times the least
  energy it could only fail. Claim 9 is confined to full service, because a starved class has no
  meaningful delay.
- Claim 7 measures each learner against the optimum on its own paths. Its fair baseline gives both
  learners the same tuning. We say that a method hardly learns if it is within 2% of the control,
  where 1% was planned; no verdict rests on that.
- The search over readings was set up knowing that kilobits come close to Table 3, and the reading
  in which V goes on past B was added knowing that it comes close to Figs. 5 and 6. The search
  at first left out points that lose data, and its winner had then been scored on tiny delays alone.
- The mended learner's changes were found by trial on the links below, with seeds that no figure
  uses. Its step is tuned on all of those links; on the paper's alone, one that decays slightly
  sooner wins.
- Theorem 4's rule was tightened, because wrong learners passed it. Theorem 7's check of Eq. 25's
  values became part of its rule, and the checks "in practice" were added. The second Theorem 6's
  first looked at concavity alone, and now counts the policy's falls too.

### Each claim's parts
""")
show(results.printed_table("table3"))
show(evidence.of_claims(results, *map(str, range(1, 11)), "F1"))

# %% [markdown]
# ### The mended learner's parts, and other links

# %%
show(evidence.of_case(results, "mended"), results.printed_table("links"))
show(results.printed_table("classes", noted=False))

# %% [markdown]
# ### The closest reading
# The paper gives no units, no cost for a lost packet and no step size, and its gap is in doubt. We
# scored every combination on Table 3 and Figs. 5 and 6 together, on seeds that no figure uses. Then
# we judged every claim under the best, with as many seeds and points as under the default. Claims 1
# to 3 are no evidence there, since they chose it. The step `per_state` is 1/n, `per_slot` is 1/t,
# and `rescaled` is $1 / (1 + (1 - \alpha)(n - 1))$.

# %%
show(findings.readings(results), f"<p>{results.note('claims')}</p>")
show(verdicts.closest_table(results), evidence.of_case(results, "closest"))
show("<h3>One unknown at a time</h3>", results.figure("sensitivity"))

# %% [markdown]
# ### Each theorem's parts
# Those about the sandwich inherit the free overflow as well, and the two-queue theorems can only be
# solved with a small buffer. Simulation can neither prove nor refute a limit. The smallest
# counterexamples are in `docs/theorems.md`.

# %%
show(evidence.of_theorems(results))
show("<h3>The paper's sketches</h3>", results.figure("fig1"), results.figure("fig13"))

# %% [markdown]
# ### A scheduler that counts
# Our *adaptive* scheduler is not the paper's method. It counts what the channel and the traffic do,
# and runs value iteration on those counts, an idea of Mastronarde and van der Schaar
# (arXiv:1009.5773, Section VI.C).

# %%
show(
    results.figure("beyond"),
    results.figure("learning"),
    results.figure("recovery"),
    "<p>The adaptive scheduler on each link, with the same settings everywhere. A cell is the "
    "worst case over delays of 0.1 to 10, or over the aims that the long-run optimum can meet. It "
    "is bold if its mean is over the limit that we set, and open if its interval straddles it.</p>",
    findings.targets_table(results),
    findings.worst_cases(results),
    "<h3>Numbers that we did not make</h3>",
    f"<p>{results.note('milliwatts')}</p>",
    results.figure("modem"),
)

# %%
bits = study.load_per_slot * study.link.packet_bits
say(f"""
### Errata
These are faults of the arXiv version's text, which any implementation has to settle.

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

### Assumptions
""")
show(provenance.assumptions(results), "<h3>Provenance</h3>", provenance.provenance(results))
