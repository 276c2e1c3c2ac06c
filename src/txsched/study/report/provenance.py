"""What was assumed, and what produced the report."""

import json
import platform
from html import escape
from importlib.metadata import PackageNotFoundError, version

from txsched.model.streams import FIRST_PILOT_SEED
from txsched.study.report.results import Results, html_table
from txsched.study.settings import Study
from txsched.study.words import listed, number

PAPERS = {"link", "traffic", "channel", "slots", "priorities", *(f"fig{n}" for n in range(5, 11))}
STEPS = {
    "per_state": "1/n, where n counts the updates of the state concerned. The paper's example, "
    "1/t, is a row of the grid above",
    "per_slot": "1/t, the paper's example",
    "rescaled": "1/(1 + (1 − α)(n − 1))",
}
PACKAGES = ("txsched", "numpy", "scipy", "numba", "pandas", "matplotlib", "snakemake")


def departures(results: Results) -> str:
    """A notice, if the experiments were not the paper's."""
    own, usual = (study.model_dump(include=PAPERS) for study in (results.study, Study()))
    changed = [f"<code>{key}</code>" for key in own if own[key] != usual[key]]
    notice = (
        f"<p><b>This run changes {listed(changed)} from the defaults. Its verdicts describe those "
        "settings, and are no judgement of the paper.</b> A part that was not run counts as "
        "open.</p>"
    )
    return notice if changed else ""


def assumptions(results: Results) -> str:
    study = results.study
    link, channel, readings = study.link, study.channel, study.readings
    penalty = 1 / (1 - link.discount) if link.overflow_penalty is None else link.overflow_penalty
    best = results.table("tune").query("best").set_index("option")
    scales = (
        f"{readings.subgradient_scale:g} (subgradient) and {readings.queue_scale:g} (virtual "
        "queue) over the budget squared"
    )
    shares = ":".join(f"{one.share:g}" for one in study.priorities.classes)
    rows = {
        "Units": f"{link.packet_bits:,g}-bit packets at {link.symbol_rate:,.0f} symbols a second: "
        f"{number(study.load_per_slot)} packets a slot, and κ = {number(link.bits_per_symbol)}",
        "Doppler": f"{channel.doppler_hz:g} Hz",
        "Moving average": f"{channel.taps} complex Gaussian taps",
        "A lost packet": f"costs {number(penalty)}, and by default nothing with priority classes",
        "Step size": STEPS[readings.step],
        "Sandwich's gap": readings.gap,
        "A backlog over B": readings.past_buffer,
        "Multipliers": f"a floor of {readings.price_floor:g} over the budget, and gains of "
        + (scales if readings.scaled else "1")
        + f". On other seeds the best floor is {best['floor'].max():g}, and the best "
        f"scales {best['scale']['subgradient_scale']:g} and {best['scale']['queue_scale']:g}",
        "Priority classes": f"traffic split {shares}; Algorithm 2 at fixed prices, with "
        f"δ = {study.priorities.delta:g} and T = {study.priorities.period}",
    }
    return html_table(["The paper leaves open", "We take"], rows.items())


def provenance(results: Results) -> str:
    study = results.study
    # How the work is split and where it is written are no part of the result.
    settings = study.model_dump(mode="json", exclude={"block", "output", "scenarios"})
    settings["verdict_seeds"] = study.many_seeds
    lines = "\n".join(f"{key}: {json.dumps(value)}" for key, value in settings.items())
    versions = {"Python": platform.python_version()} | {name: _version(name) for name in PACKAGES}
    return (
        f"<p>The figures use seeds 0 to {study.seeds - 1}, or to {study.many_seeds - 1} where runs "
        "are cheap. The sensitivity grid, the runs under a peak rate and the trials of "
        f"approximations and of Algorithm 2 use the first {study.sensitivity.seeds} or more, the "
        f"other links the first {study.beyond.seeds} and the theorems {study.theorems.seeds}. "
        "Pilot runs and tuning use seeds from "
        f"{FIRST_PILOT_SEED:,} on.</p>"
        f"<details><summary>Every setting</summary><pre>{escape(lines)}</pre></details>"
        f"{html_table(list(versions), [list(versions.values())], 'versions')}"
    )


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # in a conda environment, jobs run the checkout's source
        return "not installed"
