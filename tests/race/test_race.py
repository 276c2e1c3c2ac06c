"""The course and the race, without the cost of drawing them."""

from pathlib import Path

import numpy as np
import pytest

from txsched import InputError, Scenario
from txsched.model.paths import sample_path
from txsched.race.cautions import about_course
from txsched.race.course import lay_out
from txsched.race.curves import continued_from, energy_at
from txsched.race.goal import Goal
from txsched.race.race import race
from txsched.race.report import make_report
from txsched.race.roster import line_up
from txsched.settings.scheduler import Aim

EXAMPLES = Path(__file__).parents[2] / "examples"
CHANNEL = EXAMPLES / "synthetic_channel.csv"
TRAFFIC = EXAMPLES / "synthetic_traffic.csv"


def report_on(course, names, aim=None):
    goal = aim and Goal(aim)
    entrants = [one for one in line_up(course, goal=goal) if one.name in [*names, "at_once"]]
    entrants, points = race(course, entrants, goal)
    return make_report(course, entrants, goal, points)


def test_a_model_gives_the_paths_of_the_experiments():
    ours, theirs = lay_out(None, slots=200).paths[3], sample_path(Scenario(), 200, 3)
    assert all(map(np.array_equal, ours, theirs))


def test_a_link_30_db_better_needs_no_tuning():
    paper = Scenario().channel
    better = {
        key: np.multiply(getattr(paper, key), 1000) for key in ("mean_gain", "edges", "gains")
    }
    weak, strong = (
        energy_at(
            report_on(lay_out(s, slots=2000, seeds=1), ["myopic"]).curves["myopic"], [0.1, 1, 10]
        )
        for s in (None, {"channel": better})
    )
    assert strong * 1000 == pytest.approx(weak, rel=0.02)


def test_the_bound_stays_below_every_curve_after_it_starts_to_drop():
    # On a nearly constant channel waiting gains little, so dropping soon becomes the best plan.
    channel = [10, 12.6] * 1000
    course = lay_out({"link": {"buffer": 60}}, channel)
    report = report_on(course, names := ["hindsight", "lyapunov"])
    delays = np.geomspace(continued_from(report.curves["hindsight"]), 15, 10)
    bound, *others = (energy_at(report.curves[name], delays) for name in names)
    assert (bound > 0.9 * course.load.least_energy).all()
    assert all(np.nanmin(energy / bound) >= 1 for energy in others)
    assert "gives up data" in " ".join(report.notes)


@pytest.mark.parametrize(
    ("aim", "column"), [(Aim("delay", 2), "delay"), (Aim("budget", 140), "energy")]
)
def test_one_operating_point(aim, column):
    names = ["optimal", "adaptive", "adaptive_fixed_price", "lyapunov"]
    report = report_on(lay_out({"link": {"buffer": 80}}, slots=4000, seeds=1), names, aim)
    assert report.points["method"].tolist() == [*names, "at_once"]
    assert report.points[column][:4].tolist() == pytest.approx([aim.value] * 4, rel=0.05)


def test_an_infeasible_budget_is_called_so():
    report = report_on(lay_out(None, slots=500, seeds=1), ["myopic"], Aim("budget", 10))
    assert "infeasible" in " ".join(report.notes)


@pytest.mark.parametrize(
    ("scenario", "channel", "yardsticks"),
    [
        (None, None, ["Long-run average optimum", "Optimal policy"]),
        (None, CHANNEL, ["Hindsight bound"]),
        ({"link": {"buffer": 10_000}}, None, ["Optimal policy"]),
        (EXAMPLES / "classes.yaml", CHANNEL, []),
        (
            {"channel": {"kind": "moving_average"}},
            None,
            ["Long-run average optimum (fitted chain)", "Optimal policy (fitted chain)"],
        ),
    ],
)
def test_the_yardstick_suits_the_course(scenario, channel, yardsticks):
    styles = [entrant.style for entrant in line_up(lay_out(scenario, channel, slots=100))]
    assert [style.label for style in styles if style.color == "black"] == yardsticks


def test_the_longer_trace_is_cut_and_that_is_said():
    course = lay_out(None, CHANNEL, [1, 2] * 150)
    assert [len(part) for part in course.paths[0][:3]] == [301, 300, 300]
    assert "first 300 of 6,000 channel slots" in dict(course.sections["Race"])["cut"]


def test_a_long_trace_is_cut_unless_more_is_asked_for():
    long = [2, 8] * 60_000
    assert len(lay_out(None, long).paths[0].arrivals) == 100_000
    assert len(lay_out(None, long, slots=10**9).paths[0].arrivals) == 120_000
    with pytest.raises(InputError, match="too many for the hindsight bound"):
        lay_out({"link": {"buffer": 100_000}}, long, slots=120_000)


def test_a_trace_frees_the_slot_from_the_doppler():
    assert len(lay_out({"link": {"slot_ms": 40}}, CHANNEL).paths[0].arrivals) == 1500


@pytest.mark.parametrize(
    ("scenario", "words"),
    [({"traffic": {"rate_mbps": 20}}, "plausibly carry"), ({"link": {"buffer": 4}}, "link.buffer")],
)
def test_too_much_traffic_brings_a_warning(scenario, words):
    [warning] = about_course(lay_out(scenario, slots=500))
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
        lay_out(**{"given": None} | arguments)
