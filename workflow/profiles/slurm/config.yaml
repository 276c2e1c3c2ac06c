# snakemake --profile workflow/profiles/slurm
# Add your site's names on the command line:
#   --default-resources slurm_account=ACCOUNT slurm_partition=PARTITION
executor: slurm
jobs: 100
# Figures and the report are drawn where Snakemake runs.
local-cores: 2
# Shared file systems can be slow to show a finished job's files.
latency-wait: 60
rerun-incomplete: true
