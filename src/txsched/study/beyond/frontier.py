"""Every method at fixed prices, above the long-run average optimum, on all three channels."""

from typing import Any

from txsched.plots import theme
from txsched.study.curve import CHANNELS, Curve, curve, on_channel
from txsched.study.drawing import excess_panel, finish, points_of
from txsched.study.jobs.job import Job
from txsched.study.settings import Study
from txsched.study.verdicts.bands import by_band
from txsched.study.words import left_out, span

REFERENCE = "optimal_average"
STYLES = theme.STYLES | {"optimal": theme.Style("Discounted optimum", "0.25", "", ":")}
ROWS = {
    "Other methods": ("learner", "batch", "one_state", "lyapunov", "myopic"),
    "Ours": ("adaptive", "adaptive_discounted", "learner_rescaled", "batch_rescaled", "optimal"),
}
HIGHEST_SHOWN = 40


def curves(study: Study) -> list[Curve]:
    return [one for channel in CHANNELS for one in contenders(study, channel)]


def contenders(study: Study, channel: str, **given: Any) -> list[Curve]:
    # Fig. 5 runs the control on many seeds anyway, which shows how far it gets without loss.
    control = {"seeds": study.close_seeds} if channel == study.channel.kind and not given else {}
    given |= {"scenario": on_channel(study.scenario, channel), "case": channel}
    plain = ("optimal", REFERENCE, "adaptive", "learner", "learner_rescaled", "one_state")
    return [
        *(curve(study, method, **given) for method in (*plain, "lyapunov")),
        curve(study, "myopic", **control, **given),
        curve(study, "adaptive", "adaptive_discounted", horizon="discounted", **given),
        curve(study, "learner", "batch", delta=0, period=1, **given),
        curve(study, "learner_rescaled", "batch_rescaled", delta=0, period=1, **given),
    ]


def run(job: Job) -> None:
    job.write(points_of(job.runs))
    channels = job.runs.by("case")
    figure, panels = theme.subplots(2, 3, figsize=(11, 7), sharex=True, sharey=True)
    for (heading, methods), row in zip(ROWS.items(), panels.reshape(2, 3), strict=True):
        for (channel, runs), panel in zip(channels.items(), row, strict=True):
            excess_panel(panel, runs, {name: STYLES[name] for name in methods}, REFERENCE)
            panel.set_title(f"{heading}: {theme.CHANNELS[channel]}")
            panel.label_outer()
    panels[0].set_ylim(top=min(panels[0].get_ylim()[1], HIGHEST_SHOWN), bottom=-2)
    finish(job, figure, "Beyond the paper: energy at equal delay, above the long-run optimum")
    bands = [
        [band for on in channels.values() for band in by_band(on[name], on[REFERENCE])]
        for name in ("adaptive", "learner", "learner_rescaled")
    ]
    ours, theirs, rescaled = (span(percents, "%") for percents in bands)
    job.explain(
        f"Over the channels and the bands of delay, adaptive needs {ours} more energy than the "
        f"long-run optimum, the paper's learner {theirs}, and the same with a rescaled step "
        f"{rescaled}.",
        left_out(*bands),
        "On the moving-average channel the optimum is that of a fitted chain, and can be beaten.",
        f"The panels are cut off at {HIGHEST_SHOWN}%.",
    )
