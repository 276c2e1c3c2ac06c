# Not part of the default run. Each runs the whole workflow again in a scratch folder.


rule verify:
    log:
        log_of("verify"),
    localrule: True
    conda:
        CONDA
    threads: CORES
    params:
        job=job("verify", study=study, cores=CORES),
    shell:
        '"$PYTHON" {params.job:q} 2>&1 | tee {log:q}'


rule benchmark:
    output:
        artifact("benchmark", figure=False),
    log:
        log_of("benchmark"),
    localrule: True
    conda:
        CONDA
    threads: CORES
    params:
        job=job("benchmark", study=study, quick=study.slots < Study().slots),
    shell:
        RUN
