"""What is swept, and how it is shared out among jobs."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from workflow_runs import REPOSITORY

from txsched.errors import InputError
from txsched.intervals import interval
from txsched.model.link import make_link
from txsched.model.paths import sample_path
from txsched.settings.files import read_yaml
from txsched.settings.scheduler import Aim
from txsched.simulation.curves import excess, excess_by_way_of
from txsched.simulation.scoring import play
from txsched.study.curve import LITERAL, curve, key
from txsched.study.jobs import resources
from txsched.study.jobs.designs import Block, Plan, paper_curves
from txsched.study.jobs.sweep import knob_values, on_paths
from txsched.study.settings import Study
from txsched.study.verdicts import claims, sensitivity, tune

STUDY = Study.parse(read_yaml(REPOSITORY / "workflow/config/config.yaml"))


def traits(study):
    """What a reading amounts to, worked out rather than read off its settings."""
    first, second = study.priorities.classes
    return study.readings.model_dump() | {
        "κ": pytest.approx(study.link.bits_per_symbol),
        "load": pytest.approx(study.load_per_slot),
        "penalty": pytest.approx(make_link(study.scenario).overflow_penalty),
        "split": pytest.approx(first.share / second.share),
        "class δ": study.priorities.delta,
        **study.channel.model_dump(include={"doppler_hz", "mean_gain", "taps"}),
    }


VARIANTS = {
    "large_packets": {"load": 1.5, "κ": 1},
    "small_packets": {"load": 15, "κ": 0.1},
    "doppler_1_hz": {"doppler_hz": 1},
    "doppler_2_hz": {"doppler_hz": 2},
    "mean_gain_0.2": {"mean_gain": 0.2},
    "step_1_over_t": {"step": "per_slot"},
    "step_rescaled": {"step": "rescaled"},
    "vertical_gap": {"gap": "vertical"},
    "no_overflow_penalty": {"penalty": 0},
    "average_of_3": {"taps": 3},
    "average_of_30": {"taps": 30},
    "class_split_1_to_3": {"split": 1 / 3},
    "class_split_3_to_1": {"split": 3},
    "class_delta_1": {"class δ": 1},
    "unscaled_multipliers": {"scaled": False},
    "price_from_0": {"price_floor": 0},
}


def run_curve(one, values, seeds):
    return pd.DataFrame(on_paths([(one, values, seeds)])[0])


def test_each_variant_is_what_its_name_says_and_nothing_else():
    found = {name: traits(variant) for name, variant in STUDY.variants.items()}
    usual = {name: getattr(value, "expected", value) for name, value in traits(STUDY).items()}
    assert found == {name: usual | changes for name, changes in VARIANTS.items()}


def test_a_variant_runs_only_the_curves_that_it_changes():
    usual = set(map(key, paper_curves(STUDY)))
    changed = [one for one in paper_curves(STUDY.variants["average_of_3"]) if key(one) not in usual]
    assert {one.design for one in changed} == {"fig9"}


def test_the_grids_first_row_and_the_closest_reading_are_run_as_the_figures_are():
    def effort(curves):
        return [(one.design, one.name, one.seeds, one.points) for one in curves if one.judged]

    first_row = [one for one in sensitivity.curves(STUDY) if one.case == "baseline"]
    assert {*map(key, first_row)} <= {*map(key, paper_curves(STUDY))}
    assert effort(first_row) == effort(claims.under_closest_reading(STUDY))
    assert effort(first_row) == effort(paper_curves(STUDY))


def test_every_run_that_is_asked_for_is_made_exactly_once():
    plan = Plan(STUDY)
    made = Counter(
        (key(one), seed)
        for block in plan.blocks.values()
        for one, seeds in zip(block.curves, block.seeds, strict=True)
        for seed in range(*seeds)
    )
    asked = (one for curves in plan.curves.values() for one in curves)
    assert made == Counter({(key(one), seed) for one in asked for seed in range(one.seeds)})


def test_more_seeds_keep_the_blocks_already_computed():
    few, many = (Plan(Study(seeds=seeds)).blocks for seeds in (200, 1000))
    assert few["fig7/seeds_0-199.csv"] == many["fig7/seeds_0-199.csv"]
    assert "fig7/seeds_800-999.csv" in many


def test_giving_seeds_sets_them_for_cheap_curves_too():
    assert [Study(**given).many_seeds for given in ({}, {"seeds": 4})] == [200, 4]


def test_a_misspelt_name_in_only_is_refused():
    with pytest.raises(InputError, match="Did you mean vertical_gap"):
        STUDY.changed({"only": ["vertcal_gap"]})


def test_a_run_depends_on_neither_the_order_nor_the_company_of_its_job():
    one = curve(Study(slots=300, points=4), "learner", knob="budget")
    values = knob_values(one)
    together = run_curve(one, values, [0, 1, 2])
    apart = pd.concat(run_curve(one, values[::-1], [seed]) for seed in (2, 0, 1))
    ordered = (t.sort_values(["value", "seed"], ignore_index=True) for t in (together, apart))
    pd.testing.assert_frame_equal(*ordered, check_exact=True)


@pytest.mark.parametrize("method", ["lyapunov", "adaptive"])  # in lanes, and not
def test_a_sweeps_totals_are_those_of_a_run_and_of_its_second_half(method):
    one = curve(Study(slots=600), method)
    [row] = run_curve(one, [0.07], [4]).itertuples()
    path = sample_path(one.scenario, 600, seed=4)
    run = play(method, one.scenario, Aim("price", 0.07), one.options, path)
    late = {name: column[300:] for name, column in run.by_slot.items()}
    assert (row.delay, row.energy) == pytest.approx((run.figures["delay"], run.figures["energy"]))
    assert row.second_half_delay == pytest.approx(late["left"].sum() / late["sent"].sum())
    assert row.second_half_energy == pytest.approx(late["energy"].mean())


@pytest.mark.slow
def test_intervals_by_way_of_a_yardstick_cover_and_spare_seeds():
    """Forty trials, each with 10 seeds of the steady learner and 30 of the noisy one."""
    study, prices, at = Study(slots=500), np.geomspace(0.003, 0.05, 6), np.array([0.3])
    noisy, steady, yardstick = (
        run_curve(curve(study, method, **options), prices, range(1200))
        for method, options in (
            ("learner", {"period": 20}),
            ("learner_mended", {}),
            ("lyapunov", {}),
        )
    )
    truth, trials, paired = excess(noisy, steady, at)[0, 0], [], []
    for first in range(0, 1200, 30):
        many, few = (f"{first} <= seed < {first + seeds}" for seeds in (30, 10))
        ours, theirs = noisy.query(many), steady.query(few)
        trials.append(
            interval(excess_by_way_of(ours, theirs, (yardstick.query(many),) * 2, at)[:, 0])
        )
        paired.append(interval(excess(ours, theirs, at)[:, 0]))
    assert sum(low <= truth <= high for _, low, high in trials) >= 35
    assert np.ptp(trials, axis=1).mean() < 0.8 * np.ptp(paired, axis=1).mean()


def test_claim_6_could_come_out_either_way():
    """The same test, on a virtual queue that is tuned and on one that is literal."""
    [tuned] = (
        c for c in paper_curves(Study()) if (c.design, c.name) == ("fig8", "ample_lyapunov_queue")
    )
    literal = tuned.model_copy(update={"options": tuned.options.changed(LITERAL), "peak": 8})
    delays = [run_curve(one, knob_values(one), [0, 1])["delay"].mean() for one in (tuned, literal)]
    assert delays[0] < 0.01 < delays[1]


@pytest.mark.parametrize("change", [{}, {"traffic": {"rate_mbps": 3}}])
def test_the_floor_stops_the_runaways_that_a_start_at_0_has(change):
    study, counts = Study().changed(change), []
    for floor in (0, study.readings.price_floor):
        trial = curve(study, "learner", price_floor=floor, slots=1000, **tune.BUDGETS)
        budget = knob_values(trial)[-1:]
        runs = run_curve(trial, budget, range(400))
        limit = tune.RUNAWAY * runs["delay"].median() + 1
        # One long fade looks the same in a short run, but a longer run recovers from it.
        suspects = runs.nlargest(8, "delay")["seed"].tolist()
        longer = run_curve(trial.model_copy(update={"slots": 10_000}), budget, suspects)
        counts.append((longer["delay"] > limit).sum())
    assert counts[0] > 0 and counts[1] == 0


def test_the_floor_has_no_units():
    """With every gain a thousand times larger, only the energy changes."""
    channel = Study().channel
    scaled = {name: [1000 * gain for gain in getattr(channel, name)] for name in ("edges", "gains")}
    louder = Study(channel=scaled | {"mean_gain": 1000 * channel.mean_gain})
    for method in ("learner", "lyapunov"):
        here, there = (
            run_curve(curve(study, method, knob="budget", slots=2000), [budget], [0])
            for study, budget in ((Study(), 200.0), (louder, 0.2))
        )
        assert there["delay"][0] == pytest.approx(here["delay"][0])


def test_resources_follow_the_settings_and_grow_on_a_retry():
    def asked(attempt=1, **settings):
        block = Block("fig7", [curve(Study(**settings), "learner")], [(0, 20)])
        needs = resources.resources(lambda _: resources.of_block(block))
        return [need(None, attempt) for need in needs.values()]

    usual = asked()
    assert asked(attempt=2) == [2 * amount for amount in usual]
    for settings in ({"slots": 1_000_000}, {"link": {"buffer": 100_000}}):
        assert all(more > less for more, less in zip(asked(**settings), usual, strict=True))
