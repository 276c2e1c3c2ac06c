# Our own scheduler against the paper's methods and the optimum.


localrules:
    learning,
    recovery,
    targets,
    frontier,


use rule fig5 as learning with:
    input:
        runs("learning"),
    output:
        artifact("learning"),
    log:
        log_of("learning"),
    params:
        job=job("learning"),


use rule fig5 as recovery with:
    input:
        runs("recovery"),
    output:
        artifact("recovery"),
    log:
        log_of("recovery"),
    params:
        job=job("recovery", memory=study.beyond.memory),


use rule fig5 as targets with:
    input:
        runs("frontier", "learning", "steering"),
        runs("elsewhere", seeds=study.beyond.seeds) if study.elsewhere else [],
    output:
        artifact("targets", figure=False),
    log:
        log_of("targets"),
    params:
        job=job("targets"),


use rule fig5 as frontier with:
    input:
        runs("frontier"),
    output:
        artifact("beyond"),
    log:
        log_of("frontier"),
    params:
        job=job("beyond"),


rule beyond:
    input:
        outputs_of(OUR_TARGETS),
    localrule: True
