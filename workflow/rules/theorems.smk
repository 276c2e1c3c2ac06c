# A numerical check of each theorem, and the paper's two sketches drawn from real computations.

SMALL_MODEL = {"scenario": study.scenario, "small_buffer": study.theorems.small_buffer}
LONG_RUNS = {
    "scenario": study.scenario,
    "slots": study.theorems.slots,
    "seeds": study.theorems.seeds,
}


localrules:
    theorem4,
    theorem5,
    theorem6a,


rule theorem1:
    output:
        artifact("theorem1", figure=False),
    log:
        log_of("theorem1"),
    conda:
        CONDA
    resources:
        mem_mb=600,
        runtime=10,
    params:
        job=job("theorems.theorem1", **SMALL_MODEL),
    shell:
        RUN


use rule theorem1 as theorem2 with:
    output:
        artifact("theorem2"),
    log:
        log_of("theorem2"),
    params:
        job=job("theorems.theorem2", scenario=study.scenario),


use rule theorem1 as theorem3 with:
    output:
        artifact("theorem3"),
    log:
        log_of("theorem3"),
    params:
        job=job("theorems.theorem3", scenario=study.scenario),


use rule theorem1 as theorem6b with:
    output:
        artifact("theorem6b", figure=False),
    log:
        log_of("theorem6b"),
    params:
        job=job("theorems.theorem6b", **SMALL_MODEL),


use rule theorem1 as theorem7 with:
    output:
        artifact("theorem7"),
    log:
        log_of("theorem7"),
    params:
        job=job("theorems.theorem7", **SMALL_MODEL),


use rule theorem1 as fig1 with:
    output:
        artifact("fig1"),
    log:
        log_of("fig1"),
    params:
        job=job("fig1", scenario=study.scenario),


use rule theorem1 as fig13 with:
    output:
        artifact("fig13"),
    log:
        log_of("fig13"),
    params:
        job=job("fig13", scenario=study.scenario),


# The theorems about learning simulate in one job and draw in another, so a new style reruns nothing.
rule theorem4_runs:
    output:
        raw("theorem4.csv"),
    log:
        log_of("theorem4_runs"),
    conda:
        CONDA
    resources:
        mem_mb=600,
        runtime=theorem_minutes,
    params:
        job=job("theorems.theorem4_runs", **LONG_RUNS),
    shell:
        RUN


use rule theorem4_runs as theorem5_runs with:
    output:
        raw("theorem5.csv"),
    log:
        log_of("theorem5_runs"),
    params:
        job=job("theorems.theorem5_runs", **LONG_RUNS),


use rule theorem4_runs as theorem6a_runs with:
    output:
        raw("theorem6a.csv"),
    log:
        log_of("theorem6a_runs"),
    params:
        job=job("theorems.theorem6a_runs", **LONG_RUNS),


rule theorem4:
    input:
        raw("theorem4.csv"),
    output:
        artifact("theorem4"),
    log:
        log_of("theorem4"),
    conda:
        CONDA
    resources:
        mem_mb=400,
        runtime=5,
    params:
        job=job("theorems.theorem4"),
    shell:
        RUN


use rule theorem4 as theorem5 with:
    input:
        raw("theorem5.csv"),
    output:
        artifact("theorem5"),
    log:
        log_of("theorem5"),
    params:
        job=job("theorems.theorem5"),


use rule theorem4 as theorem6a with:
    input:
        raw("theorem6a.csv"),
    output:
        artifact("theorem6a"),
    log:
        log_of("theorem6a"),
    params:
        job=job("theorems.theorem5"),
