# The index. `snakemake --cores 8` builds everything; `snakemake --cores 8 fig7` builds one target.

import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
SOURCE = ROOT / "src"
if SOURCE.is_dir():  # a checkout runs its own code, whatever else is installed
    sys.path.insert(0, str(SOURCE))


configfile: str(ROOT / "workflow" / "config" / "config.yaml")


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/theorems.smk"
include: "workflow/rules/beyond.smk"
include: "workflow/rules/verdicts.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/scenarios.smk"
include: "workflow/rules/checks.smk"


rule all:
    """Every table, figure and verdict, the report, and your own scenarios."""
    default_target: True
    input:
        outputs_of([*ARTIFACTS, "report", *SCENARIOS]),
    localrule: True
