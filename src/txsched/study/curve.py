"""An experiment as data: which method runs where, and over what range."""

from typing import Literal

from txsched.settings.base import Settings
from txsched.settings.scenario import Scenario
from txsched.settings.scheduler import Knob, Method, Options


class Curve(Settings):
    """One method, swept over a price or a budget.

    A pilot run places `points` values of the knob so that `measure` covers `span`. With
    `measure = "knob"` they are spread over it geometrically. Energies and budgets in `span` are
    multiples of the least energy that carries the traffic, so they suit any link.
    """

    design: str = ""  # the experiment that it belongs to
    name: str
    method: Method
    scenario: Scenario
    options: Options
    slots: int
    points: int
    knob: Knob = "price"
    measure: Literal["delay", "energy", "knob"] = "delay"
    span: tuple[float, float] = (0.1, 20)
