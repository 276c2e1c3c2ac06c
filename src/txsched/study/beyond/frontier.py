"""Every method at fixed prices, above the long-run average optimum, on all three channels."""

from typing import Any

from txsched.plots import theme
from txsched.study.curve import CHANNELS, Curve, curve, on_channel
from txsched.study.drawing import excess_panel, finish, points_of
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import by_band
from txsched.study.words import left_out, more

REFERENCE = "optimal_average"
STYLES = theme.STYLES | {"optimal": theme.STYLES["optimal"]._replace(color="0.25", linestyle=":")}
ROWS = {
    "Other methods": ("learner", "one_state", "lyapunov", "myopic"),
    "Ours": ("learner_mended", "adaptive", "optimal"),
}
HIGHEST_SHOWN = 40


def curves(study: Study) -> list[Curve]:
    return [one for channel in CHANNELS for one in contenders(study, channel)]


def contenders(study: Study, channel: str) -> list[Curve]:
    on: dict[str, Any] = {"scenario": on_channel(study.scenario, channel), "case": channel}
    # Where the paper's figures have many seeds anyway. They steady the learner, and show how far
    # the control gets without losing data.
    cheap = on | {"seeds": study.many_seeds if channel == study.channel.kind else study.seeds}
    return [
        *(curve(study, method, **cheap) for method in (REFERENCE, "learner", "lyapunov", "myopic")),
        *(curve(study, method, **on) for method in (*ROWS["Ours"], "one_state")),
    ]


def run(job: Job) -> None:
    job.write(points_of(job.runs))
    channels = job.runs.by("case")
    figure, panels = theme.subplots(2, 3, figsize=(11, 7), sharex=True, sharey="row")
    for (heading, methods), row in zip(ROWS.items(), panels.reshape(2, 3), strict=True):
        for (channel, runs), panel in zip(channels.items(), row, strict=True):
            excess_panel(panel, runs, {name: STYLES[name] for name in methods}, REFERENCE)
            panel.set_title(f"{heading}: {theme.CHANNELS[channel]}")
            panel.label_outer()
    panels[0].set_ylim(top=min(panels[0].get_ylim()[1], HIGHEST_SHOWN), bottom=0)
    finish(job, figure, "Every method at fixed prices, above the long-run optimum at equal delay")
    theirs, mended, adaptive = (
        [band for on in channels.values() for band in by_band(on[name], on[REFERENCE])]
        for name in ("learner", "learner_mended", "adaptive")
    )
    job.explain(
        f"The paper's learner needs {more(theirs)} energy than the long-run optimum, the mended "
        f"learner {more(mended)}, and adaptive {more(adaptive)}.",
        left_out(theirs, mended, adaptive),
        "On the moving-average channel the optimum is that of a fitted chain, and can be beaten.",
        f"The top panels are cut off at {HIGHEST_SHOWN}%.",
    )
