# Snakemake reads this by itself, so that plain `snakemake` works. `--cores N` overrides it.
cores: all
