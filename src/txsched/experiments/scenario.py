"""A user's scenario as a target of the workflow: the same race as `txsched compare`."""

from txsched.compare import outputs
from txsched.compare.course import lay_out
from txsched.compare.entrants import line_up
from txsched.compare.race import race
from txsched.compare.report import make_report
from txsched.experiments.job import Job
from txsched.settings.scenario import Scenario


def run(job: Job, scenario: Scenario, seeds: int, slots: int) -> None:
    course = lay_out(scenario, slots=slots, seeds=seeds)
    entrants = line_up(course)
    outputs.write(make_report(course, entrants, None, race(course, entrants)), job.outputs)
