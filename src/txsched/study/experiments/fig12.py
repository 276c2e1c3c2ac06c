"""Fig. 12: each class's delay against energy."""

from txsched.plots import theme
from txsched.plots.tradeoff import CLASS_STYLES, add_legend, draw_curve
from txsched.simulation.curves import select, summarise
from txsched.study.experiments.job import Job

SHOWN_DELAYS = (0.01, 30_000)


def run(job: Job) -> None:
    points = summarise(job.read(), ["energy", "delay", "delay_class1", "delay_class2"])
    job.write(points)
    figure, panels = theme.subplots(1, 2, figsize=(9.6, 4.4), sharey=True)
    for number, panel in enumerate(panels, start=1):
        of_class = points.assign(loss=points[f"loss_class{number}"])
        for method, style in CLASS_STYLES.items():
            draw_curve(panel, select(of_class, method), style, "energy", f"delay_class{number}")
        panel.set(xscale="log", yscale="log", ylim=SHOWN_DELAYS, xlabel=theme.ENERGY)
        panel.set_title(f"Class {number} ({'high' if number == 1 else 'low'} priority)")
        theme.plain_log_ticks(panel.xaxis)
        theme.plain_log_ticks(panel.yaxis)
    panels[0].set_ylabel(theme.DELAY)
    add_legend(figure, panels[0], lossy=True)
    figure.suptitle("Fig. 12: the delay of each priority class")
    theme.save(figure, job.outputs)
