"""Transmission scheduling that trades delay against energy.

The names in `__all__` are the public library. Each is imported on first use, so that a command
which needs no compiler does not wait for one.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from txsched.errors import InputError

if TYPE_CHECKING:
    from txsched.api.making import make_scheduler
    from txsched.api.scheduler import Scheduler
    from txsched.api.tables import simulate, solve
    from txsched.benchmark.bench import bench
    from txsched.comparison.compare import compare
    from txsched.settings.scenario import Scenario

__all__ = [
    "InputError",
    "Scenario",
    "Scheduler",
    "bench",
    "compare",
    "make_scheduler",
    "simulate",
    "solve",
]

_HOMES = {
    "Scenario": "txsched.settings.scenario",
    "Scheduler": "txsched.api.scheduler",
    "bench": "txsched.benchmark.bench",
    "compare": "txsched.comparison.compare",
    "make_scheduler": "txsched.api.making",
    "simulate": "txsched.api.tables",
    "solve": "txsched.api.tables",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'txsched' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
