# The verdicts, and whether they survive what the paper left unsaid.


localrules:
    claims,
    sensitivity,
    table1,
    tune,


use rule fig5 as claims with:
    input:
        runs(*designs.REPLICATION),
        outputs_of(THEOREM_TARGETS),
    output:
        artifact("claims", figure=False),
        str(RESULTS / "claim_parts.csv"),
    log:
        log_of("claims"),
    params:
        job=job("claims", with_classes=designs.with_classes(study)),


use rule fig5 as sensitivity with:
    input:
        runs(*(f"variants/{name}" for name in VARIANTS), seeds=study.sensitivity.seeds),
    output:
        artifact("sensitivity"),
    log:
        log_of("sensitivity"),
    params:
        job=job(
            "sensitivity",
            variants=list(VARIANTS),
            with_classes=[designs.with_classes(v) for v in VARIANTS.values()],
        ),


use rule fig5 as table1 with:
    input:
        runs("frontier", "learning"),
    output:
        table("table1"),
    log:
        log_of("table1"),
    params:
        job=job("table1"),


use rule fig5 as tune with:
    input:
        runs("tuning", first=FIRST_TUNING_SEED),
    output:
        artifact("tune", figure=False),
    log:
        log_of("tune"),
    params:
        job=job("tune"),
