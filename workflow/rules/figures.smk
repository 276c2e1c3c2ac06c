# The tables and figures of the paper's Section VI. These rules are light, and stay local.


localrules:
    fig5,
    table3,
    fig6,
    fig7,
    fig8,
    fig9,
    fig10,
    fig11,
    fig12,


rule fig5:
    input:
        runs("fig5"),
    output:
        artifact("fig5"),
    log:
        log_of("fig5"),
    conda:
        CONDA
    resources:
        mem_mb=400,
        runtime=5,
    params:
        job=job("fig5"),
    shell:
        RUN


use rule fig5 as table3 with:
    input:
        runs("fig5"),
    output:
        table("table3"),
    log:
        log_of("table3"),
    params:
        job=job("table3"),


use rule fig5 as fig6 with:
    input:
        runs("fig6"),
    output:
        artifact("fig6"),
    log:
        log_of("fig6"),
    params:
        job=job("fig6"),


use rule fig5 as fig7 with:
    input:
        runs("fig7"),
    output:
        artifact("fig7"),
    log:
        log_of("fig7"),
    params:
        job=job("against_lyapunov", number=7),


use rule fig5 as fig8 with:
    input:
        runs("fig8"),
    output:
        artifact("fig8"),
    log:
        log_of("fig8"),
    params:
        job=job("against_lyapunov", number=8),


use rule fig5 as fig9 with:
    input:
        runs("fig9"),
    output:
        artifact("fig9"),
    log:
        log_of("fig9"),
    params:
        job=job("against_lyapunov", number=9),


use rule fig5 as fig10 with:
    input:
        runs("fig10"),
    output:
        artifact("fig10"),
    log:
        log_of("fig10"),
    params:
        job=job("fig10"),


use rule fig5 as fig11 with:
    input:
        runs("priorities"),
    output:
        artifact("fig11"),
    log:
        log_of("fig11"),
    params:
        job=job("fig11", with_classes=designs.with_classes(study)),


use rule fig5 as fig12 with:
    input:
        runs("priorities"),
    output:
        artifact("fig12"),
    log:
        log_of("fig12"),
    params:
        job=job("fig12"),
