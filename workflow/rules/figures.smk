# The tables and figures of the paper's Section VI. These rules are light, and stay local.


rule fig5:
    input:
        runs("fig5"),
    output:
        artifact("fig5"),
    log:
        log_of("fig5"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=400,
        runtime=5,
    params:
        job=job("fig5"),
    shell:
        RUN
