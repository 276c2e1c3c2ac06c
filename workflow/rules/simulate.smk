# All sweeps, in blocks of seeds. src/txsched/experiments/designs.py says what each one sweeps.


rule sweep:
    output:
        raw("{design}/seeds_{first}-{last}.csv"),
    log:
        log_of("{design}_{first}-{last}"),
    conda:
        CONDA
    resources:
        mem_mb=600,
        runtime=simulation_minutes,
    params:
        job=lambda w: arguments("simulate", curves=designs.design(study, w.design), **block_of(w)),
    shell:
        RUN


use rule sweep as variant_sweep with:
    output:
        raw("variants/{variant}/seeds_{first}-{last}.csv"),
    log:
        log_of("variant_{variant}_{first}-{last}"),
    params:
        job=lambda w: arguments("simulate", curves=variant_curves(w.variant), **block_of(w)),


use rule sweep as recovery_runs with:
    output:
        raw("recovery/seeds_{first}-{last}.csv"),
    log:
        log_of("recovery_{first}-{last}"),
    params:
        job=lambda w: arguments("recovery_runs", **recovery_settings(), **block_of(w)),
