"""Fig. 7: the learner against Lyapunov on the i.i.d. channel.

Figs. 8 and 9 repeat it on the other channels. The claims, which are about all three, are in
`against_lyapunov`.
"""

from typing import Any

from txsched.plots import theme
from txsched.study import drawing
from txsched.study.curve import LITERAL, Curve, curve, on_channel, peak_of
from txsched.study.jobs.job import Job, Runs
from txsched.study.settings import Learner, Study
from txsched.study.verdicts.bands import by_band
from txsched.study.words import CHANNELS, left_out, more

# Claim 6's budget, over the energy of sending everything at once. At this one no delay is needed,
# and yet a multiplier can still matter; at a far larger one it could not.
AMPLE = 2


def curves(study: Study) -> list[Curve]:
    return contenders(study, study.fig7, "iid")


def contenders(study: Study, learner: Learner, channel: str) -> list[Curve]:
    on: dict[str, Any] = {
        "scenario": on_channel(study.scenario, channel),
        "seeds": study.many_seeds,
    }
    steered = on | {"knob": "budget"}
    ample = steered | {"measure": "knob", "unit": "at_once", "span": (AMPLE, AMPLE), "points": 1}
    aside = ample | {"judged": False, "seeds": study.seeds}
    peak = peak_of(study, max(study.priorities.peaks))
    return [
        curve(study, "optimal", **on),
        curve(study, "learner", **learner.model_dump(), **steered),
        curve(study, "lyapunov", "lyapunov_queue", **steered),
        curve(study, "lyapunov", **on),
        curve(study, "myopic", judged=False, **steered),
        # Off the figure, for claim 6.
        curve(study, "lyapunov", "ample_lyapunov_queue", **ample),
        curve(study, "learner", "ample_learner", **learner.model_dump(), **aside),
        curve(study, "lyapunov", "ample_literal_queue", peak=peak, **LITERAL, **aside),
    ]


def run(job: Job) -> None:
    styles = theme.styles_of("optimal", "learner", "lyapunov_queue", "lyapunov", "myopic")
    runs = Runs((one, rows) for one, rows in job.runs.entries if one.name in styles)
    design, channel = runs.curves[0].design, runs.curves[0].scenario.channel.kind
    job.write(points := drawing.with_paired_energy(drawing.points_of(runs), runs))
    if channel == "moving_average":
        styles["optimal"] = styles["optimal"]._replace(label="Optimum of the fitted Markov chain")
    figure, (left, *panels) = theme.subplots(1, 3, figsize=drawing.THREE_PANELS)
    drawing.energy_panel(left, points, dict(list(styles.items())[:3]))
    windows = drawing.both_windows(runs)
    for panel, (title, window) in zip(panels, windows.items(), strict=True):
        drawing.excess_panel(panel, window, styles, "optimal")
        panel.set_title(title)
    drawing.same_heights(panels)
    name = design.replace("fig", "Fig. ")
    drawing.finish(
        job, figure, f"{name}: the learner against Lyapunov, {CHANNELS[channel]} channel"
    )
    whole, late = (by_band(on["lyapunov_queue"], on["learner"]) for on in windows.values())
    fixed = by_band(runs["lyapunov"], runs["learner"])
    job.explain(
        f"Lyapunov's virtual queue needs {more(whole)} energy than the learner, and "
        f"{more(late)} in the second half of a run.",
        f"With a fixed weight it needs {more(fixed)}.",
        left_out(whole, late, fixed),
    )
