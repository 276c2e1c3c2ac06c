"""The setup and the race, without the cost of drawing them."""

from pathlib import Path

import numpy as np
import pytest

from txsched import InputError, Scenario
from txsched.comparison.curves import continued_from, energy_at
from txsched.comparison.report import make_report
from txsched.comparison.running import race
from txsched.comparison.selection import choose
from txsched.comparison.setup import make_setup
from txsched.comparison.target import Target
from txsched.comparison.warnings import about_setup
from txsched.model.paths import sample_path
from txsched.settings.scheduler import Aim

EXAMPLES = Path(__file__).parents[2] / "examples"
CHANNEL = EXAMPLES / "synthetic_channel.csv"
TRAFFIC = EXAMPLES / "synthetic_traffic.csv"


def report_on(setup, names, aim=None):
    target = aim and Target(aim)
    candidates = [one for one in choose(setup, target=target) if one.name in [*names, "at_once"]]
    candidates, points = race(setup, candidates, target)
    return make_report(setup, candidates, target, points)


def test_a_model_gives_the_paths_of_the_experiments():
    ours, theirs = make_setup(None, slots=200).paths[3], sample_path(Scenario(), 200, 3)
    assert all(map(np.array_equal, ours, theirs))


def test_a_link_30_db_better_needs_no_tuning():
    paper = Scenario().channel
    better = {
        key: np.multiply(getattr(paper, key), 1000) for key in ("mean_gain", "edges", "gains")
    }
    weak, strong = (
        energy_at(
            report_on(make_setup(s, slots=2000, seeds=1), ["myopic"]).curves["myopic"], [0.1, 1, 10]
        )
        for s in (None, {"channel": better})
    )
    assert strong * 1000 == pytest.approx(weak, rel=0.02)


def test_the_bound_stays_below_every_curve_after_it_starts_to_drop():
    # On a nearly constant channel waiting gains little, so dropping soon becomes the best plan.
    channel = [10, 12.6] * 1000
    setup = make_setup({"link": {"buffer": 60}}, channel)
    report = report_on(setup, names := ["hindsight", "lyapunov"])
    delays = np.geomspace(continued_from(report.curves["hindsight"]), 15, 10)
    bound, *others = (energy_at(report.curves[name], delays) for name in names)
    assert (bound > 0.9 * setup.load.least_energy).all()
    assert all(np.nanmin(energy / bound) >= 1 for energy in others)
    assert "gives up data" in " ".join(report.notes)


@pytest.mark.parametrize(
    ("aim", "column"), [(Aim("delay", 2), "delay"), (Aim("budget", 140), "energy")]
)
def test_one_operating_point(aim, column):
    names = ["optimal", "adaptive", "adaptive_fixed_price", "lyapunov"]
    report = report_on(make_setup({"link": {"buffer": 80}}, slots=4000, seeds=1), names, aim)
    assert report.points["method"].tolist() == [*names, "at_once"]
    assert report.points[column][:4].tolist() == pytest.approx([aim.value] * 4, rel=0.05)


def test_an_infeasible_budget_is_called_so():
    report = report_on(make_setup(None, slots=500, seeds=1), ["myopic"], Aim("budget", 10))
    assert "infeasible" in " ".join(report.notes)


@pytest.mark.parametrize(
    ("scenario", "channel", "yardsticks"),
    [
        (None, None, ["Long-run average optimum", "Discounted optimum"]),
        (None, CHANNEL, ["Hindsight bound"]),
        ({"link": {"buffer": 10_000}}, None, ["Discounted optimum"]),
        (EXAMPLES / "classes.yaml", CHANNEL, []),
        (
            {"channel": {"kind": "moving_average"}},
            None,
            ["Long-run average optimum (fitted chain)", "Discounted optimum (fitted chain)"],
        ),
    ],
)
def test_the_yardstick_suits_the_setup(scenario, channel, yardsticks):
    styles = [candidate.style for candidate in choose(make_setup(scenario, channel, slots=100))]
    assert [style.label for style in styles if style.color == "black"] == yardsticks


def test_the_longer_trace_is_cut_and_that_is_said():
    setup = make_setup(None, CHANNEL, [1, 2] * 150)
    assert [len(part) for part in setup.paths[0][:3]] == [301, 300, 300]
    assert "first 300 of 6,000 channel slots" in dict(setup.sections["Race"])["cut"]


def test_a_long_trace_is_cut_unless_more_is_asked_for():
    long = [2, 8] * 60_000
    assert len(make_setup(None, long).paths[0].arrivals) == 100_000
    assert len(make_setup(None, long, slots=10**9).paths[0].arrivals) == 120_000
    with pytest.raises(InputError, match="too many for the hindsight bound"):
        make_setup({"link": {"buffer": 100_000}}, long, slots=120_000)


def test_a_trace_frees_the_slot_from_the_doppler():
    assert len(make_setup({"link": {"slot_ms": 40}}, CHANNEL).paths[0].arrivals) == 1500


@pytest.mark.parametrize(
    ("scenario", "words"),
    [({"traffic": {"rate_mbps": 20}}, "plausibly carry"), ({"link": {"buffer": 4}}, "link.buffer")],
)
def test_too_much_traffic_brings_a_warning(scenario, words):
    [warning] = about_setup(make_setup(scenario, slots=500))
    assert words in warning


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"given": {"traffic": {"rate_mbps": 1000}}}, "more than this link can carry"),
        ({"given": {"traffic": {"rate_mbps": 1e-6}}, "slots": 100}, "no packet arrives"),
        ({"slots": 5}, "slots = 5 .* from 100"),
        ({"slots": 10**7, "seeds": 2}, "at most"),
        ({"channel": CHANNEL, "traffic": TRAFFIC, "seeds": 3}, "one path"),
    ],
)
def test_a_race_that_cannot_be_run_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        make_setup(**{"given": None} | arguments)
