# See docs/workflow.md for the command, with your site's account and partition.
executor: slurm
jobs: 100
# Figures and the report are drawn where Snakemake runs.
local-cores: 2
# Shared file systems can be slow to show a finished job's files.
latency-wait: 60
rerun-incomplete: true
# A job that is tried again asks for twice the memory and time.
retries: 2
