"""`txsched.compare`, from Python."""

import re
from functools import partial

import matplotlib as mpl
import numpy as np
import pytest

import txsched
from txsched.plots.theme import STYLES, spare_styles

SMALL = {"link": {"buffer": 40}}
RNG = np.random.default_rng(0)
FADING, PACKETS = RNG.exponential(5, 600), RNG.poisson(2, 600)


class Capped:
    """Sends more on better levels, and finds the level by looking its gain up."""

    def __init__(self, price, scenario, most=4):
        self.price, self.gains, self.most = price, scenario.channel.gains, most

    def decide(self, backlog, gain):
        return min(backlog, self.most + int(self.gains.index(gain) / self.price))


@pytest.fixture(scope="module")
def result():
    return txsched.compare(
        SMALL,
        channel=FADING,
        traffic=PACKETS,
        methods=["myopic", "learner(delta=5)"],
        schedulers={"Mine": partial(Capped, most=2), "Fixed": partial(Capped, price=9, most=3)},
        labels={"myopic": "Greedy_1"},
    )


def test_the_table_has_the_chosen_methods_under_their_names(result):
    assert list(result.table.index) == ["hindsight", "myopic", "learner(delta=5)", "Mine", "Fixed"]
    labels = dict(zip(result.curves["method"], result.curves["label"], strict=True))
    assert (labels["myopic"], labels["Mine"]) == ("Greedy_1", "Mine")
    assert r"Greedy\_1" in result.latex()


def test_a_class_without_a_price_gets_a_column_at_its_own_delay(result):
    point = result.curves.query("method == 'Fixed'").iloc[0]
    column = result.table[point["delay"]]
    assert column["Fixed"] == point["energy"] > column["hindsight"]


def test_each_slot_is_charged_at_its_own_gain(result):
    at_once = np.sum((2.0 ** PACKETS[:-1] - 1) / FADING[1:]) / len(PACKETS)
    assert result.curves.query("method == 'at_once'")["energy"].iloc[0] == pytest.approx(at_once)
    saved = 100 * (1 - result.table.loc["myopic", 1] / at_once)
    assert result.savings.loc["myopic", 1] == pytest.approx(saved)


def test_the_bound_holds_for_the_trace_whatever_the_levels(result):
    finer = txsched.compare(SMALL, channel=FADING, traffic=PACKETS, methods="myopic", levels=64)
    for table in (result.table, finer.table):
        assert not (table < table.loc["hindsight"]).any(axis=None)
    assert finer.table.loc["hindsight", 0.5] == pytest.approx(result.table.loc["hindsight", 0.5])


def test_the_figure_explains_itself_and_leaves_the_callers_style_alone(result):
    with mpl.rc_context({"axes.grid": False, "font.size": 23}):
        legend = [text.get_text() for text in result.figure.legends[0].get_texts()]
        assert (mpl.rcParams["axes.grid"], mpl.rcParams["font.size"]) == (False, 23)
    assert {"Greedy_1", "Mine", "Grey: the bound is only a floor"} < set(legend)


@pytest.mark.slow
def test_it_shows_in_a_notebook(result):
    assert result.conclusion in result._repr_html_()
    assert "data:image/png" in result._repr_html_()
    assert result.figure._repr_png_().startswith(b"\x89PNG")


def test_every_guest_has_its_own_colour():
    colors = [style.color for style in spare_styles("abcdefghijkl")]
    ours = {STYLES[name].color for name in ("adaptive", "learner", "lyapunov", "one_state")}
    assert len(set(colors) - ours) == 12


def test_chosen_seeds_give_their_own_paths():
    both = txsched.compare(SMALL, methods="myopic", delay=1, slots=300, seeds=[4, 2]).curves
    point = both.set_index("method").loc["myopic"]
    runs = txsched.simulate("myopic", SMALL, price=point["price"], slots=300, seeds=5)
    assert point["energy"] == pytest.approx(runs["energy"][[2, 4]].mean())


def test_a_row_has_the_longest_delay_and_the_peak_of_its_run(result):
    point = result.curves.query("method == 'myopic'").iloc[8]
    history = result.history("myopic", price=point["price"])
    came, went = (np.repeat(history.index, history[column]) for column in ("arrivals", "sent"))
    waits = went - came[: len(went)] - 1
    assert point["loss"] == 0
    assert (point["delay_max"], point["delay_max_ms"]) == (waits.max(), 10 * waits.max())
    assert point["peak_power"] == history["energy"].max()


def test_between_two_policies_the_optimum_is_their_mixture():
    light = {"traffic": {"rate_mbps": 0.05}, "link": {"buffer": 40}}
    curves = txsched.compare(light, methods="myopic").table[0.2]
    point = txsched.compare(light, methods="myopic", delay=0.2).table
    assert curves["optimal_average"] == pytest.approx(1.965, abs=1e-3)
    assert point.loc["optimal_average", "energy"] == pytest.approx(1.965, abs=1e-3)
    assert curves["myopic"] > curves["optimal_average"]


@pytest.mark.parametrize(
    ("traces", "words"),
    [
        ({"channel": [60] * 300 + [2, 9] * 100, "slots": 300}, "raced part .* constant, at 17.78"),
        ({"traffic": [1] * 100 + [30] * 50 + [1] * 100}, "burst overloads .* from 1 s to 1.5 s"),
        ({"channel": [2] * 90 + [0.01] * 10}, "trace is too short"),
        ({"channel": [-50, -60] * 200, "channel_unit": "db"}, "channel trace, the median SNR"),
    ],
)
def test_a_doubtful_race_warns_beside_its_result(traces, words):
    with pytest.warns(UserWarning) as raised:
        result = txsched.compare(methods="myopic", **traces)
    assert [str(warning.message) for warning in raised] == result.warnings
    assert any(map(re.compile(words).search, str(result).split("\n\n")[1:4]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": "lerner"}, "Did you mean learner"),
        ({"methods": "optimal", "channel": FADING}, "needs a model"),
        ({"schedulers": partial(Capped, mots=2)}, "Did you mean most"),
        ({"schedulers": Capped(1, txsched.Scenario())}, "not an instance"),
        ({"most": 2}, "functools.partial"),
        ({"channel_unit": "db"}, "needs a trace"),
        ({"channel": [1, -1] * 100}, "-1"),
        ({"seeds": [-1]}, "a seed = -1"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(txsched.InputError, match=message):
        txsched.compare(**arguments)
