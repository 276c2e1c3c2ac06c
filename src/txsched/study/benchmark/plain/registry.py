"""The transcription of each online method, by the name of its compiled twin."""

from typing import Any

from txsched.model.link import Link
from txsched.settings.scheduler import Aim, Options
from txsched.study.benchmark.plain.adaptive import Adaptive
from txsched.study.benchmark.plain.paper import Approximate, Batch, Lyapunov, OneState, Priority


def build_plain(method: str, link: Link, aim: Aim, options: Options) -> Any:
    transcriptions: dict[str, type] = {
        "adaptive": Adaptive,
        "learner": Approximate if options.delta else Batch,
        "one_state": OneState,
        "lyapunov": Lyapunov,
        "priority": Priority,
    }
    return transcriptions[method](link, aim, options)
