# The mended learner and our own scheduler, against the paper's methods and the optimum.

MENDING = ["overview", *map(newer, ["ladder", "approximation", "links", "classes"])]
BEYOND = [*MENDING, "frontier", "learning", "recovery", "targets", "milliwatts", newer("modem")]
RECOVERY = {
    "scenario": study.scenario,
    "halved_gain": HALVED_GAIN,
    "readings": study.readings,
    **study.model_dump(include={"slots", "seeds"}),
    **study.beyond.model_dump(include={"price", "memory"}),
}


rule overview:
    """The README's figure: what the paper's learner wastes, and why."""
    input:
        script("beyond/overview.py"),
    output:
        figure("overview", OURS),
    log:
        log_of("overview"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule ladder:
    """From the paper's learner to the mended one, a change at a time."""
    name:
        newer("ladder")
    input:
        script("beyond/ladder.py"),
    output:
        figure("ladder", OURS),
    log:
        log_of("ladder"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule approximation:
    """The energy against the numbers kept, for three ways to keep V."""
    name:
        newer("approximation")
    input:
        script("beyond/approximation.py"),
    output:
        figure("approximation", OURS),
    log:
        log_of("approximation"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule links:
    """The mended learner on nine links."""
    name:
        newer("links")
    input:
        script("beyond/links.py"),
    output:
        table("links"),
    log:
        log_of("links"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule classes:
    """The mended learner's changes, tried on Algorithm 2."""
    name:
        newer("classes")
    input:
        script("beyond/classes.py"),
    output:
        table("classes"),
    log:
        log_of("classes"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule frontier:
    """Every method above the long-run optimum, on each channel."""
    input:
        script("beyond/frontier.py", name="beyond"),
    output:
        figure("beyond", OURS),
    log:
        log_of("frontier"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule learning:
    """How fast each method learns."""
    input:
        script("beyond/learning.py"),
    output:
        figure("learning", OURS),
    log:
        log_of("learning"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule recovery_runs:
    """The runs behind recovery."""
    input:
        script("beyond/recovery.py:simulate", **RECOVERY),
    output:
        raw("recovery.csv"),
    log:
        log_of("recovery_runs"),
    conda:
        CONDA
    resources:
        **resources(recovering),
    shell:
        RUN


rule recovery:
    """How each method recovers when the link changes."""
    input:
        script("beyond/recovery.py", memory=study.beyond.memory),
        raw("recovery.csv"),
    output:
        figure("recovery", OURS),
    log:
        log_of("recovery"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule targets:
    """Our scheduler against our targets, on nine links."""
    input:
        script("beyond/targets.py"),
    output:
        data("targets"),
    log:
        log_of("targets"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule milliwatts:
    """The 195 mW of the same laboratory's next paper, on its radio."""
    input:
        script("beyond/milliwatts.py", scenario=Scenario.load("mastronarde")),
    output:
        data("milliwatts"),
    log:
        log_of("milliwatts"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN


rule modem:
    """Our radio model against a measured 5G modem."""
    name:
        newer("modem")
    input:
        script("beyond/modem.py", scenario=Scenario.load("5g")),
    output:
        figure("modem", OURS),
    log:
        log_of("modem"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule beyond:
    """All that goes beyond the paper."""
    input:
        outputs_of(BEYOND),
    localrule: True
