# Snakemake reads this by itself. Its usual scheduler solves an integer programme after every job.
scheduler: greedy
