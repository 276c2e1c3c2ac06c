"""The article's five opening sentences."""

from txsched.study.report.results import Results
from txsched.study.report.verdicts import CLAIMS, tally
from txsched.study.settings import Learner
from txsched.study.verdicts.bands import UP_TO_10
from txsched.study.verdicts.rules import MOST_NAMED
from txsched.study.words import more, number


def abstract(results: Results) -> str:
    claims, wasted = results.table("claims"), waste(results)
    papers, theorems = claims[claims["id"].str.isdigit()], claims[claims["id"].str[0] == "T"]
    faulty = theorems[theorems["verdict"].isin(["partly", "not reproduced"])]
    repaired = (faulty["repaired_verdict"] == "reproduced").sum()
    usual, states = Learner(), len(results.study.channel.gains)
    kept = results.table("table1").set_index("method")["stored"]["learner_mended"] / states
    failed = [f"“{claim}”" for claim in papers["claim"][papers["verdict"] == "not reproduced"]]
    decided = "inconclusive" not in {*papers["verdict"]}  # else the tally ends with those
    refuted = f" ({'; '.join(failed)})" * (0 < len(failed) <= MOST_NAMED and decided)
    rescued = (papers["closest_verdict"] == "reproduced").sum()
    sentences = [
        "Fu and van der Schaar learn online how much a wireless sender should transmit in each "
        "slot, trading delay against energy, and we rebuilt their experiments beside the exact "
        "optimum.",
        f"Of their {len(papers)} experimental claims, {tally(papers['verdict'])}{refuted}"
        + f"; under another reading of what they leave unsaid, {rescued} of the {len(papers)} hold"
        * bool(rescued > (papers["verdict"] == "reproduced").sum())
        + ".",
        f"On their Markov channel, at delays up to {UP_TO_10[-1]:g} slots, their learner (δ = "
        f"{usual.delta:g}, T = {usual.period}) needs {wasted['learner']} energy than the "
        f"optimum{_because(results)}.",
        "With breakpoints at 0, 1, 2, 4, …, a start from −x² and two lesser changes, the same "
        f"update in every slot needs {wasted['learner_mended']}, and keeps {number(kept)} numbers "
        "for each channel state.",
        f"Of their {len(theorems)} theorems, {len(faulty)} fail as printed, from "
        f"{len({CLAIMS[id].cause for id in faulty['id']})} causes, and {repaired} of those hold "
        "after a repair.",
    ]
    return (
        f'<section id="abstract"><b>Abstract</b><p id="summary">{" ".join(sentences)}</p></section>'
    )


def waste(results: Results) -> dict[str, str]:
    """What the first figure shows of each method."""
    drawn = results.table("overview").set_index("delay").loc[: UP_TO_10[-1]]
    return {str(method): more(drawn[method]) for method in drawn}


def _because(results: Results) -> str:
    """A cause is named only if mending it helps, and mending both removes half of the waste."""
    rungs = results.table("ladder").query("window == 'whole run'").groupby("rung")["excess"].mean()
    causes = {
        "the breakpoints of its value function fall where the queue never is": rungs["start"],
        "it starts from a value function of zero": rungs["breakpoints"],
    }
    named = [cause for cause, without in causes.items() if rungs["both"] < without]
    explained = named and rungs["both"] < rungs["every_slot"] / 2
    return f", because {' and '.join(named)}" if explained else ""
