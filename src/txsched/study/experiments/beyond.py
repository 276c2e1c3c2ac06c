"""Ours: every method's distance from the long-run average optimum, on all three channels."""

from txsched.plots import theme
from txsched.plots.tradeoff import add_legend, draw_excess
from txsched.simulation.curves import summarise
from txsched.study.analysis.targets import RIVALS
from txsched.study.experiments.job import Job

REFERENCE = "optimal_average"
CLOSE_UP = ("optimal", "adaptive", "adaptive_discounted")


def run(job: Job) -> None:
    runs = job.read()
    job.write(summarise(runs))
    styles = theme.STYLES | {"optimal": theme.Style("Discounted optimum", "0.45")}
    figure, panels = theme.subplots(2, 3, figsize=(11, 7), sharex=True, sharey="row")
    for column, (channel, name) in enumerate(theme.CHANNELS.items()):
        for panel, methods in zip(panels[column::3], (CLOSE_UP + RIVALS, CLOSE_UP), strict=True):
            references = dict.fromkeys(methods, REFERENCE)
            draw_excess(panel, runs[runs["channel"] == channel], styles, references)
            panel.set_ylabel("Excess energy (%)")
            panel.label_outer()
        fitted = " (optima of the fitted chain)" * (channel == "moving_average")
        panels[column].set_title(name + fitted)
        panels[column + 3].set_title("Close-up")
    panels[0].set_ylim(top=min(panels[0].get_ylim()[1], 40), bottom=-2)
    add_legend(figure, panels[0])
    figure.suptitle("Beyond the paper: energy at equal delay, above the long-run average optimum")
    theme.save(figure, job.outputs)
