# The checked settings, the names of files, and the one command that every rule runs.

import os
import sys

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

from txsched.errors import InputError
from txsched.settings.scenario import Scenario
from txsched.study.jobs.designs import Plan, scripts_with
from txsched.study.jobs.launch import caches_in
from txsched.study.jobs.recipes import module_of, scenario_files, write_recipe
from txsched.study.jobs.resources import of_block, of_race, of_runs, resources
from txsched.study.settings import Study

try:
    study = Study.parse(dict(config))
    PLAN = Plan(study)
    SCENARIOS = scenario_files(study)
    HALVED_GAIN = study.scenario.changed({"channel": {"mean_gain": study.channel.mean_gain / 2}})
except InputError as error:
    raise WorkflowError(f"Bad settings: {error}") from None

RESULTS = Path(study.output, "results")
FIGURES = Path(study.output, "paper_figures")
CONDA = str(ROOT / "envs" / "conda.yaml").replace("{", "{{").replace("}", "}}")  # not wildcards
CORES = workflow.resource_settings.cores or 1  # a cluster profile may set none
OURS = "Beyond the paper"
WITH_CLAIMS = scripts_with("CLAIMS = ")
COMPARE = "txsched.cli.compare"

# Jobs inherit these, so no path has to pass through a command's template.
IN_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
os.environ.update(PYTHON=sys.executable, TXSCHED_SOURCE=str(SOURCE))
os.environ.update(NUMBA_NUM_THREADS="1")  # jobs fill the cores; Snakemake limits BLAS itself
os.environ.update(caches_in(Path()))
if SOURCE.is_dir():
    paths = [str(SOURCE), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, dict.fromkeys(paths))))
# Snakemake drops PYTHONPATH on entering a conda environment.
PYTHON = 'PYTHONPATH="$TXSCHED_SOURCE" python' if IN_CONDA else '"$PYTHON"'
RUN = f"{PYTHON} -P -m txsched.study {{input:q}} --output {{output:q}} > {{log:q}} 2>&1"


def script(path, name="", runs_of=None, also=(), **settings):
    """A rule's input: the recipe for a script in src/txsched/study, and the runs that it reads."""
    if name == "":
        name = None if ":" in path else Path(path).stem
    curves = PLAN.curves.get(module_of(runs_of or path), [])
    # A committed output that was never made here must not pass for up to date.
    unmade = bool(name) and workflow.is_main_process and not Path(note(name)).exists()
    return [write_recipe(path, settings, curves, also, renew=unmade), *map(raw, PLAN.files(curves))]


def newer(target):
    """A target that earlier releases lacked leaves its name to a user's scenario."""
    return f"our_{target}" if target in SCENARIOS else target


def raw(name):
    return str(RESULTS / "raw" / name)


def log_of(name):
    return raw(f"logs/{name}.log")


def note(name):
    """What a figure shows. It is not committed, so it also tells that a rule has run here."""
    return touch(raw(f"notes/{name}.txt"))


def data(name):
    return [str(RESULTS / f"{name}.csv"), note(name)]


def table(name):
    return [*data(name), *(str(FIGURES / f"{name}.{kind}") for kind in ("md", "tex"))]


def figure(name, category="The paper's figures"):
    caption = str(Path(note(name)).resolve())
    png = report(str(FIGURES / f"{name}.png"), caption, category, labels={"figure": name})
    return [*data(name), str(FIGURES / f"{name}.pdf"), png]


def outputs_of(names):
    return [file for name in names for file in getattr(rules, name).output]


def block_of(wildcards):
    file = f"{wildcards.sweep}/seeds_{wildcards.first}-{wildcards.last}.csv"
    if file not in PLAN.blocks:
        raise WorkflowError(f"These settings have no block {file}.")
    return PLAN.blocks[file]


def recipe_and_beginnings(wildcards):
    block = block_of(wildcards)
    return [SWEEP_RECIPES[block.file], *map(raw, PLAN.beginnings(block))]


def sweeping(wildcards):
    return of_block(block_of(wildcards))


def solving(wildcards):
    return of_runs(study.scenario, slots=100_000, runs=100)  # a few hundred solves take no longer


def learning_long(wildcards):
    return of_runs(study.scenario, study.theorems.slots, runs=10 * study.theorems.seeds)


def recovering(wildcards):
    return of_runs(study.scenario, 2 * study.slots, runs=6 * study.seeds)


def racing(scenario):
    return lambda wildcards: of_race(scenario, study.slots, study.beyond.seeds)


wildcard_constraints:
    sweep=r"\w+",
    first=r"\d+",
    last=r"\d+",
