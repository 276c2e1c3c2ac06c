# A numerical check of each theorem. Those about learning simulate in one job and draw in another,
# so that a new style reruns no simulation.

SMALL_MODEL = {"scenario": study.scenario, "small_buffer": study.theorems.small_buffer}
LONG_RUNS = {"scenario": study.scenario, **study.theorems.model_dump(include={"slots", "seeds"})}
THEOREMS = [f"theorem{number}" for number in (1, 2, 3, 4, 5, "6a", "6b", 7)]


rule theorem1:
    """Theorem 1: a price solves the problem with a budget."""
    input:
        script("theorems/theorem1.py", **SMALL_MODEL),
    output:
        data("theorem1"),
    log:
        log_of("theorem1"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN


rule theorem2:
    """Theorem 2: V is concave, and the policy monotone."""
    input:
        script("theorems/theorem2.py", scenario=study.scenario),
    output:
        figure("theorem2", "Theorems"),
    log:
        log_of("theorem2"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN


rule theorem3:
    """Theorem 3: the error of approximate value iteration."""
    input:
        script("theorems/theorem3.py", scenario=study.scenario),
    output:
        figure("theorem3", "Theorems"),
    log:
        log_of("theorem3"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN


rule theorem4_runs:
    """The runs behind theorem4."""
    input:
        script("theorems/theorem4.py:simulate", **LONG_RUNS),
    output:
        raw("theorem4.csv"),
    log:
        log_of("theorem4_runs"),
    conda:
        CONDA
    resources:
        **resources(learning_long),
    shell:
        RUN


rule theorem4:
    """Theorem 4: the batch learner converges."""
    input:
        script("theorems/theorem4.py"),
        raw("theorem4.csv"),
    output:
        figure("theorem4", "Theorems"),
    log:
        log_of("theorem4"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule theorem5_runs:
    """The runs behind theorem5."""
    input:
        script("theorems/theorem5.py:simulate", **LONG_RUNS),
    output:
        raw("theorem5.csv"),
    log:
        log_of("theorem5_runs"),
    conda:
        CONDA
    resources:
        **resources(learning_long),
    shell:
        RUN


rule theorem5:
    """Theorem 5: Algorithm 1's error."""
    input:
        script("theorems/theorem5.py"),
        raw("theorem5.csv"),
    output:
        figure("theorem5", "Theorems"),
    log:
        log_of("theorem5"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule theorem6a_runs:
    """The runs behind theorem6a."""
    input:
        script("theorems/theorem6a.py:simulate", **LONG_RUNS),
    output:
        raw("theorem6a.csv"),
    log:
        log_of("theorem6a_runs"),
    conda:
        CONDA
    resources:
        **resources(learning_long),
    shell:
        RUN


rule theorem6a:
    """The first Theorem 6: the same error, updating every T slots."""
    input:
        script("theorems/theorem6a.py"),
        raw("theorem6a.csv"),
    output:
        figure("theorem6a", "Theorems"),
    log:
        log_of("theorem6a"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule theorem6b:
    """The second Theorem 6: Theorem 2 for several queues."""
    input:
        script("theorems/theorem6b.py", **SMALL_MODEL),
    output:
        data("theorem6b"),
    log:
        log_of("theorem6b"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN


rule theorem7:
    """Theorem 7: priority queues can be solved one at a time."""
    input:
        script("theorems/theorem7.py", **SMALL_MODEL),
    output:
        figure("theorem7", "Theorems"),
    log:
        log_of("theorem7"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN
