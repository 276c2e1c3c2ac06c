"""Trained models. The stand-ins have the attributes that Stable-Baselines3 2.9 gives its own."""

import warnings
from types import SimpleNamespace

import gymnasium
import numpy as np
import pytest

import txsched
from txsched.tasks import Task

SHORT = Task("short-v0", "", {"link": {"buffer": 30}}, 0.1, 10, slots=100, seeds=(5, 6))
PLAIN, SCALED = np.array([[3, 0.2], [0, 1.5]]), np.array([[0.4, -0.7], [-1.1, 0.3]])
OFF_POLICY = {"replay_buffer": None, "_last_original_obs": PLAIN}


class Model:
    num_timesteps = 1000

    def __init__(self, normaliser=None, **attributes):
        self.get_vec_normalize_env = lambda: normaliser
        vars(self).update(attributes)

    def predict(self, observation):
        return np.array(4), None


def normaliser(count):
    statistics = SimpleNamespace(count=count)
    return SimpleNamespace(obs_rms=statistics, num_envs=2, normalize_obs=lambda seen: seen)


def bench(model, **arguments):
    with warnings.catch_warnings(record=True, action="always") as raised:
        scores = txsched.bench({"M": model}, [SHORT], **arguments)
    assert [str(warning.message) for warning in raised] == scores.warnings
    return scores


def test_a_model_is_asked_as_stable_baselines_expects():
    def predict(observation, deterministic=False, action_masks=None):
        assert deterministic and action_masks.sum() == min(-observation[0], 10) + 1
        return np.array(4), None

    model = Model(SimpleNamespace(normalize_obs=np.negative), predict=predict)
    assert bench(model).runs.equals(bench(lambda _: 4, training=1000).runs)


def counting(slot):
    """It sends by a clock that only its state keeps."""
    return (slot or 0) % 8, (slot or 0) + 1


@pytest.mark.parametrize(
    "predict",
    [
        lambda observation, state=None, episode_start=None: counting(state),
        lambda state, hidden: counting(hidden),
        lambda *arguments, **options: counting(options.get("state")),
    ],
)
def test_a_recurrent_model_gets_its_state_and_starts_each_path_without_one(predict):
    class Clock:
        slot = -1

        def decide(self, backlog, gain):
            self.slot += 1
            return min(backlog, self.slot % 8)

    assert list(bench(Model(predict=predict)).runs["cost"]) == pytest.approx(
        list(bench(Clock).runs["cost"])
    )


def test_a_recurrent_model_is_told_when_a_path_starts():
    starts = []

    def predict(observation, episode_start):
        starts.extend(episode_start)
        return 4

    bench(Model(predict=predict))
    assert list(np.flatnonzero(starts)) == [0, 100]


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (Model(_last_obs=SCALED, _last_original_obs=PLAIN), "VecNormalize.load"),
        (Model(_last_obs=SCALED, **OFF_POLICY), "VecNormalize.load"),
        (Model(_last_obs=None, _last_original_obs=PLAIN), "VecNormalize.load"),
        (Model(normaliser(1e-4), _last_obs=None, _last_original_obs=PLAIN), "VecNormalize.load"),
        (Model(_last_obs=SCALED), "a wrapper had changed"),
        (Model(normaliser(1000), _last_obs=SCALED, _last_original_obs=SCALED), "a wrapper"),
        (Model(_last_obs=None, observation_space=gymnasium.spaces.Box(-9, 9, (2,))), "a wrapper"),
    ],
)
def test_a_model_that_lost_its_scaling_is_refused(model, cause):
    with pytest.raises(txsched.InputError, match=cause):
        bench(model)


@pytest.mark.parametrize(
    ("model", "warning"),
    [
        (Model(_last_obs=PLAIN), None),
        (Model(_last_obs=PLAIN, _last_original_obs=PLAIN), None),  # only its rewards were scaled
        (Model(_last_obs=PLAIN, **OFF_POLICY), None),
        (Model(normaliser(1002), _last_obs=None, _last_original_obs=PLAIN), None),
        (Model(normaliser(50), _last_obs=None), "saw only 50 of its 1,000"),
        (Model(_last_obs=None, **OFF_POLICY), "hides whether it was trained with a VecNormalize"),
        (Model(features_extractor_class=None), "only the network of a model"),
    ],
)
def test_any_other_is_scored_and_a_doubt_is_named(model, warning):
    assert [warning in said for said in bench(model).warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("attributes", "training", "slots", "warning"),
    [
        ({}, 1000, 1000, None),
        ({}, 51_000, 1000, "only 1,000 training slots"),
        ({"_n_updates": 50, "n_epochs": 10, "n_steps": 100}, None, 1000, None),
        ({"_n_updates": 2550, "n_epochs": 10, "n_steps": 100}, None, 51_000, "about 51,000"),
        ({"_n_calls": 25_500, "replay_buffer": None}, 51_000, 51_000, "about 51,000"),
    ],
)
def test_training_slots_are_right_or_there_is_a_warning(attributes, training, slots, warning):
    scores = bench(Model(_last_episode_starts=[True, True], **attributes), training=training)
    assert scores.table["training_slots"][0] == slots
    assert [warning in said for said in scores.warnings] == [True] * bool(warning)
    assert ("Warning: M" in repr(scores)) == bool(warning)
