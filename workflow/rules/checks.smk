# Not part of the default run.


rule verify:
    """Recompute everything in a scratch folder, and compare it with what is committed."""
    input:
        script("jobs/verify.py", study=study, cores=CORES),
    log:
        log_of("verify"),
    localrule: True
    conda:
        CONDA
    threads: CORES
    params:
        python=PYTHON,
    shell:
        "{params.python} -P -m txsched.study {input:q} 2>&1 | tee {log:q}"


rule agents:
    """Train the bench's learning agents. It needs `pip install stable-baselines3`."""
    input:
        script("agents/__main__.py", name="agents"),
    output:
        scores=str(RESULTS / "agents.csv"),
        stamp=note("agents"),
    log:
        log_of("agents"),
    conda:
        CONDA
    resources:
        **resources(lambda wildcards: (2000, 120)),
    params:
        python=PYTHON,
    shell:
        "{params.python} -P -m txsched.study.agents --output {output.scores:q} > {log:q} 2>&1"


rule benchmark:
    """Timings: against other solvers, plain NumPy and one run after another."""
    input:
        script("benchmark/run.py", name="benchmark", slots=study.slots),
    output:
        data("benchmark"),
    log:
        log_of("benchmark"),
    localrule: True
    conda:
        CONDA
    threads: CORES
    shell:
        RUN
