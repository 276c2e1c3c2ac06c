# Snakemake reads this by itself, so that plain `snakemake` works. `--cores N` overrides it.
cores: all
# Its usual scheduler solves an integer programme after every job.
scheduler: greedy
