"""The fixed suite of tasks, and scores on it against the exact optimum."""

FILES = ("bench.csv", "bench_runs.csv", "bench.tex", "bench.png", "bench.pdf")
