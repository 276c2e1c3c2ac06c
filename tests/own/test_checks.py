"""What a user is told of a problem that is wrong, or that breaks the paper's assumptions."""

import json
import math
import warnings

import numpy as np
import pytest

import txsched
from txsched import InputError, make_scheduler
from txsched.study.settings import Study


def scenario(**link):
    return {"link": {"buffer": 8} | link}


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"utility": lambda x, y: np.log(y - 1)}, "link.utility is NaN at x = 0, y = 0"),
        ({"utility": lambda x, y: np.log(y)}, "is -inf at x = 0, y = 0"),
        ({"energy": lambda g, y: np.sqrt(3 - y)}, "link.energy is NaN at gain = 0.0131, y = 4"),
        ({"energy": lambda g, y: np.where(y > 9 * g, np.inf, y)}, "is inf at gain = 0.0131, y = 1"),
        ({"utility": lambda x, y: np.sum(x - y)}, r"returned the shape \(\)"),
        ({"energy": lambda g, y: y[:, None]}, "link.energy returned the shape"),
        ({"utility": lambda x, y: None}, "returned None"),
        ({"utility": lambda x, y: x + 1j}, "must return real numbers"),
        ({"utility": lambda x, y: math.sqrt(y)}, "raised TypeError.*np.sqrt"),
        ({"energy": lambda y: y}, "link.energy raised TypeError"),
        ({"utility": lambda x, y: 1 / 0}, "raised ZeroDivisionError"),
        ({"utility": "-(x - y) ** 2"}, "give one of the forms linear, quadratic"),
        ({"utility": {"function": "os.getcwd"}}, "give a function"),
        ({"utility": {"holdng": 2}}, "Did you mean holding"),
        ({"energy": {"exponent": 3}}, "exponent cannot go with the form shannon"),
        ({"utility": [[0], [0, 1]]}, "has 2 rows, and link.buffer = 8 needs 9"),
        ({"utility": [[0], [0, 1], [0]], "buffer": 2}, "1 numbers for a backlog of 2"),
        ({"energy": [[0, 1]]}, "the channel has 8 gains"),
        ({"energy": [0, 1, 4]}, "a list of rows"),
        ({"energy": [[0, 1]] * 8, "divisible": True}, "no values between whole packets"),
        ({"utility": "log", "buffer": 5000}, "2,000 is the most"),
    ],
)
def test_a_wrong_function_or_table_is_named(link, words):
    with pytest.raises(InputError, match=words):
        txsched.solve(scenario(**link), price=0.1)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"utility": lambda x, y: np.maximum(y - 3, 0)}, "not concave .* at x = 4, y = 3"),
        ({"utility": lambda x, y: 4.5 * x * y - x**2 - 4 * y**2}, "not concave"),
        ({"utility": lambda x, y: -((x + y) ** 2)}, "not supermodular .* at x = 1, y = 0"),
        ({"energy": lambda g, y: (y - 2) ** 2}, "not increasing .* y = 0"),
        ({"energy": {"fixed": 100}}, "not convex .* at gain = 0.0131, y = 1"),
        ({"energy": {"fixed": 0.5}, "divisible": True}, "not convex .* y = 0.03125"),
    ],
)
def test_a_method_that_rests_on_a_broken_assumption_warns(link, words):
    with pytest.warns(UserWarning, match=words):
        make_scheduler("learner", scenario(**link), price=0.1)
    with warnings.catch_warnings(action="error"):
        make_scheduler("optimal_average", scenario(**link), price=0.1)


@pytest.mark.parametrize("divisible", [False, True])
@pytest.mark.parametrize(
    "utility", ["linear", "quadratic", "sqrt", "log", lambda x, y: 0.1 * y - 0.3 * x + 0.7]
)
def test_rounding_breaks_no_assumption(utility, divisible):
    link = scenario(buffer=60, utility=utility, divisible=divisible, energy=lambda g, y: y / 3 / g)
    with warnings.catch_warnings(action="error"):
        assert make_scheduler("learner", link, price=1e-4).decide(5, 0.5) == 5


def test_classes_that_have_no_order_of_priority_are_named():
    classes = [{"utility": "sqrt"}, {"weight": 1.5}]
    with pytest.warns(UserWarning, match="class 1 has no priority over class 2"):
        make_scheduler("priority", scenario() | {"traffic": {"classes": classes}}, price=0.1)


TABLED = scenario(energy=[[0, 1]] * 8)
OWN, REAL, CLASSES = scenario(utility="log"), scenario(divisible=True), {"classes": [{"weight": 1}]}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: make_scheduler("adaptive", OWN, price=1), "plans for the paper's utility"),
        (lambda: make_scheduler("one_state", REAL, price=1), "counts whole packets"),
        (lambda: make_scheduler("learner", REAL, price=1, delta=0), "a delta above 0"),
        (lambda: make_scheduler("myopic", REAL, price=1).decide(8.5, 1), "a number from 0 to 8"),
        (lambda: make_scheduler("myopic", OWN, price=1).decide(2.5, 1), "a whole number"),
        (lambda: txsched.simulate("at_once", OWN, deadline=3), "a deadline cannot go with link"),
        (lambda: txsched.solve(REAL, price=1, policy=True), "table has whole packets"),
        (lambda: txsched.Scenario(**OWN, radio={}), "a radio cannot go with link.utility"),
        (lambda: txsched.Scenario(**OWN, traffic=CLASSES), "give each class its own"),
        (lambda: txsched.Scenario(**REAL, traffic=CLASSES), "real amounts are for one queue"),
        (lambda: txsched.compare(TABLED, channel=np.arange(1.0, 200)), "a trace has others"),
        (lambda: Study.parse(OWN), "list such a file in scenarios"),
    ],
)
def test_what_is_not_supported_is_refused_with_its_reason(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    "given",
    [
        scenario(utility="linear", energy={"fixed": 2}, divisible=True),
        scenario(buffer=1, utility=[[0], [-1, 0]], energy=[[0, 1]] * 8),
        {"traffic": {"classes": [{"utility": "log"}, {"weight": 1}]}},
    ],
)
def test_a_scenario_survives_the_json_that_the_workflow_passes_on(given):
    parsed = txsched.Scenario(**given)
    assert txsched.Scenario(**json.loads(parsed.model_dump_json(exclude_defaults=True))) == parsed
