"""A user's scenario as a target of the workflow: the same race as `txsched compare`."""

from txsched.race import outputs
from txsched.race.course import lay_out
from txsched.race.entrants import line_up
from txsched.race.race import race
from txsched.race.report import make_report
from txsched.settings.scenario import Scenario
from txsched.study.experiments.job import Job


def run(job: Job, scenario: Scenario, seeds: int, slots: int) -> None:
    course = lay_out(scenario, slots=slots, seeds=seeds)
    entrants = line_up(course)
    outputs.write(make_report(course, entrants, None, race(course, entrants)), job.outputs)
