# The checked settings, the names of files, and the one command that every rule runs.

import shlex
import sys

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

from txsched.errors import InputError
from txsched.study.experiments import designs
from txsched.study.experiments.plan import (
    arguments,
    check,
    job,
    scenario_files,
    seed_blocks,
)
from txsched.study.launch import caches_in
from txsched.model.streams import FIRST_TUNING_SEED
from txsched.study.settings import Study
from txsched.sources import digest_module

try:
    study = Study.parse(dict(config))
    check(study)
    SCENARIOS = scenario_files(study)
except InputError as error:
    raise WorkflowError(f"Bad settings: {error}") from None

VARIANTS = {"baseline": study} | study.variants
RESULTS = Path(study.output, "results")
FIGURES = Path(study.output, "paper_figures")
CONDA = str(ROOT / "envs" / "conda.yaml")
CORES = workflow.resource_settings.cores or 1  # a cluster profile sets none

IN_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
ENVIRONMENT = {
    "PYTHON": "python" if IN_CONDA else sys.executable,
    **({"PYTHONPATH": str(SOURCE)} if SOURCE.is_dir() else {}),
    # Jobs already fill the cores.
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")},
    **caches_in(Path()),
}
EXPORTS = shlex.join(f"{name}={value}" for name, value in ENVIRONMENT.items())
shell.prefix(f"set -euo pipefail; export {EXPORTS}; ")
RUN = '"$PYTHON" {params.job:q} --input {input:q} --output {output:q} > {log:q} 2>&1'


def raw(name):
    return str(RESULTS / "raw" / name)


def log_of(name):
    return raw(f"logs/{name}.log")


def stamp(name):
    """An output that is not committed, so that a fresh clone has something to do."""
    return touch(raw(f"done/{name}"))


def artifact(name, figure=True):
    pictures = [str(FIGURES / f"{name}.{kind}") for kind in ("pdf", "png") if figure]
    return [str(RESULTS / f"{name}.csv"), *pictures, stamp(name)]


def table(name):
    return [*artifact(name, figure=False), *(str(FIGURES / f"{name}.{k}") for k in ("md", "tex"))]


def outputs_of(names):
    return [file for name in names for file in getattr(rules, name).output]


def runs(*names, seeds=study.seeds, first=0):
    """The blocks of per-seed results of these experiments."""
    blocks = seed_blocks(first, seeds, study.block)
    return [raw(f"{name}/seeds_{a}-{b}.csv") for name in names for a, b in blocks]


def block_of(wildcards):
    return {"first": int(wildcards.first), "last": int(wildcards.last)}


def simulation_minutes(wildcards):
    """Four times what the slowest sweep was measured to take: 5 s a seed at the defaults."""
    seeds = int(wildcards.last) - int(wildcards.first) + 1
    size = study.slots / 10_000 * study.points / 18 * max(study.link.buffer / 500, 1)
    return 5 + round(4 * 5 * seeds * size / 60)


def theorem_minutes(wildcards):
    """Six times what the slowest of the theorems' runs takes: 10 s at the defaults."""
    size = study.theorems.seeds / 8 * study.theorems.slots / 200_000
    return 5 + round(size * max(study.link.buffer / 500, 1))


def variant_curves(name):
    """A variant runs only the curves that it changes."""
    if name == "baseline":
        return designs.replication(study)
    return designs.replication(VARIANTS[name], unlike=study)


def recovery_settings():
    return {
        "before": study.scenario,
        "after": designs.halved_gain(study.scenario),
        "readings": study.readings,
        "slots": study.slots,
        "price": study.beyond.price,
        "memory": study.beyond.memory,
    }


PAPER_TARGETS = ["table1", "table3", *(f"fig{number}" for number in (1, *range(5, 14)))]
OUR_TARGETS = ["frontier", "learning", "recovery", "targets"]
THEOREM_TARGETS = [f"theorem{number}" for number in (1, 2, 3, 4, 5, "6a", "6b", 7)]
ARTIFACTS = [*PAPER_TARGETS, *THEOREM_TARGETS, *OUR_TARGETS, "claims", "sensitivity", "tune"]


wildcard_constraints:
    design="|".join(designs.DESIGNS),
    first=r"\d+",
    last=r"\d+",
