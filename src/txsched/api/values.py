"""A scheduler's value function as a table."""

from typing import Any

import numpy as np
import pandas as pd

from txsched.errors import InputError
from txsched.methods.method import Method
from txsched.problem import Problem, solved
from txsched.schedulers.interface import tabled
from txsched.simulation import status


def value_table(method: Method, scheduler: Any, problem: Problem, price: float) -> pd.DataFrame:
    if method.role == "optimum":  # it keeps only its policy
        return _as_table(solved(problem.scenario, price, method.average).values, problem)
    if not hasattr(inner := status.inner(scheduler), "learnt"):
        raise InputError(f"{method.name} keeps no value function; the learners and the optima do")
    return pd.DataFrame(inner.learnt())


def _as_table(V: np.ndarray, problem: Problem) -> pd.DataFrame:
    if V.ndim == 3:
        modes = (_as_table(one, problem).assign(mode=mode) for mode, one in enumerate(V))
        return pd.concat(modes, ignore_index=True)
    buffer, size = problem.link.buffer, V.shape[1]
    return pd.DataFrame(tabled(V, None if size == buffer + 1 else np.linspace(0, buffer, size)))
