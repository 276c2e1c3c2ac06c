"""The Gymnasium environment, against Gymnasium's own rules and against the simulator."""

import pickle
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import txsched
from txsched.gym import LinkEnv
from txsched.tasks import BURSTS, FIRST_TRAINING_SEED, TASKS

NAME = "txsched.gym:Link-v0"
RADIO = {"max_mw": 100, "active_mw": 250, "idle_mw": 45, "error_rate": 0.1}
SLEEPER = {"radio": RADIO | {"sleep_mw": 5, "wake_ms": 20, "wake_mw": 100}}
TAILED = {"radio": SLEEPER["radio"] | {"tail_ms": 20}}
RNG = np.random.default_rng(0)
TRACES = {"channel": RNG.exponential(0.14, 300), "traffic": RNG.poisson(2, 300)}


def rule(backlog, gain):
    return min(backlog, 1 + 3 * (gain > 0.1))


class Rule:
    def __init__(self, price):
        pass

    def decide(self, backlog, gain, true_gain):
        return rule(backlog, true_gain)


class Dozer:
    def decide(self, backlog, gain):
        return rule(backlog, gain) if backlog > 5 else "sleep"


def episode(env, policy, seed):
    """Each slot's reward."""
    _, info = env.reset(seed=seed)
    rewards, ended = [], False
    while not ended:
        observation, reward, terminated, ended, info = env.step(
            policy(info["backlog"], info["gain"])
        )
        assert observation in env.observation_space and not terminated
        rewards.append(reward)
    return np.array(rewards)


@pytest.mark.parametrize(
    "arguments", [*({"task": task.name} for task in TASKS), {"price": 0.1} | TRACES]
)
def test_it_passes_gymnasiums_checker_without_a_warning(arguments):
    with warnings.catch_warnings(action="error"):
        check_env(gymnasium.make(NAME, slots=50, **arguments).unwrapped)


@pytest.mark.parametrize(
    "scenario",
    [
        None,
        {"link": {"buffer": 6}},  # it overflows
        {"traffic": BURSTS},
        {"channel": {"kind": "moving_average"}},
        {"radio": RADIO},
    ],
)
def test_a_rule_costs_what_simulate_says(scenario):
    env = gymnasium.make(NAME, scenario=scenario, price=0.1, slots=300)
    runs = txsched.simulate(Rule, scenario, price=0.1, slots=300, seeds=[0, 7])
    costs = [-episode(env, rule, seed).mean() for seed in (0, 7)]
    assert costs == pytest.approx(list(runs["cost"]), rel=1e-12)


@pytest.mark.parametrize("scenario", [SLEEPER, TAILED])
def test_the_last_action_sleeps_as_a_class_does(scenario):
    env = gymnasium.make(NAME, scenario=scenario, price=0.1, slots=300)
    sleep = env.action_space.n - 1
    rewards = episode(env, lambda backlog, gain: rule(backlog, gain) if backlog > 5 else sleep, 3)
    run = txsched.simulate(Dozer, scenario, price=0.1, slots=300, seeds=[3])
    assert -rewards.mean() == pytest.approx(run["cost"][0], rel=1e-12)


def test_a_trace_is_replayed_with_each_slot_at_its_own_gain():
    env = gymnasium.make(NAME, price=0.1, **TRACES)
    waiting = np.concatenate([[0], TRACES["traffic"][:-1]])
    expected = -0.1 * (2.0**waiting - 1) / TRACES["channel"]
    assert episode(env, lambda backlog, gain: backlog, 0) == pytest.approx(expected)


@pytest.mark.parametrize("scenario", [None, {"radio": RADIO}, SLEEPER, TAILED])
def test_an_impossible_action_sends_the_most_that_the_mask_allows(scenario):
    env = LinkEnv(scenario, 0.1, slots=300, max_send=6)
    env.action_space.seed(0)
    _, info = env.reset(seed=0)
    impossible = 0
    for _ in range(300):
        mask, action = info["action_mask"], env.action_space.sample()
        assert list(env.action_masks()) == list(mask) and mask[env.action_space.sample(mask)]
        info = env.step(action)[-1]
        wanted = 0 if action == 7 else action
        assert info["sent"] == (wanted if mask[action] else min(wanted, mask[:7].sum() - 1))
        impossible += not mask[action]
    assert impossible > 20


def test_a_pickled_environment_carries_on_in_mid_episode():
    env = gymnasium.make(NAME, task="handset-v0", slots=20)
    env.reset(seed=1)
    env.step(2)
    copy = pickle.loads(pickle.dumps(env))
    assert [copy.step(1)[1] for _ in range(19)] == [env.step(1)[1] for _ in range(19)]
    assert copy.reset()[1]["seed"] == env.reset()[1]["seed"] >= FIRST_TRAINING_SEED


@pytest.mark.parametrize("mode", ["sync", pytest.param("async", marks=pytest.mark.slow)])
def test_a_vector_of_environments_takes_consecutive_seeds(mode):
    envs = gymnasium.make_vec(NAME, 2, vectorization_mode=mode, price=0.1, slots=30)
    envs.reset(seed=4)
    rewards = np.array([envs.step(np.array([2, 2]))[1] for _ in range(35)])  # past a reset
    envs.close()
    single = gymnasium.make(NAME, price=0.1, slots=30)
    for column, seed in enumerate((4, 5)):
        assert list(rewards[:30, column]) == list(episode(single, lambda *_: 2, seed))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give the price"),
        ({"price": -1}, "price = -1"),
        ({"price": 1, "slots": 0}, "slots = 0"),
        ({"price": 1, "max_send": 0}, "max_send = 0"),
        ({"price": 1, "slots": 301} | TRACES, "1 to 300"),
        ({"scenario": {"task": "paper-v0"}}, "pass them by keyword"),
        ({"task": "paper"}, "Did you mean paper-v0"),
        ({"task": "paper-v0", "price": 1}, "give it alone"),
        ({"price": 1, "scenario": {"traffic": {"classes": [{"weight": 1}]}}}, "one queue"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(txsched.InputError, match=message):
        gymnasium.make(NAME, **arguments)


def test_a_step_outside_the_actions_or_the_episode_is_refused():
    env = LinkEnv(price=0.1, slots=1, max_send=3)
    env.reset(seed=0)
    for action in (-1, 4, 1.5, None):
        with pytest.raises(txsched.InputError, match="from 0 to 3"):
            env.step(action)
    assert env.step(np.array(3))[3]
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)
