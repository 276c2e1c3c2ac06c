# The verdicts, and whether they survive what the paper left unsaid.

VERDICTS = ["claims", "sensitivity", "readings", "tune"]


rule claims:
    """A verdict on every claim and theorem, and the evidence for it."""
    input:
        script("verdicts/claims.py", also=WITH_CLAIMS),
        outputs_of(THEOREMS),
    output:
        data("claims"),
        [str(RESULTS / f"{case}_parts.csv") for case in ("claim", "closest", "mended")],
    log:
        log_of("claims"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule sensitivity:
    """The verdicts under other readings of the paper."""
    input:
        script("verdicts/sensitivity.py", also=WITH_CLAIMS),
    output:
        figure("sensitivity", "Verdicts"),
    log:
        log_of("sensitivity"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule readings:
    """Combinations of readings, ranked by their distance from Table 3 and Figs. 5 and 6."""
    input:
        script("verdicts/readings.py"),
    output:
        data("readings"),
    log:
        log_of("readings"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule tune:
    """The scores of the multipliers' floor and scales, and of the learners' steps."""
    input:
        script("verdicts/tune.py"),
    output:
        data("tune"),
    log:
        log_of("tune"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN
