# The paper's tables and figures. Each script says what it sweeps; `script` finds those runs.

PAPER = ["table3", *(f"fig{number}" for number in range(5, 13))]


rule breakpoints:
    """Where the learner's breakpoints fall, for Fig. 5."""
    input:
        script("figures/breakpoints.py", runs_of="figures/table3.py"),
    output:
        data("breakpoints"),
    log:
        log_of("breakpoints"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule table3:
    """Table 3: the states evaluated in one update."""
    input:
        script("figures/table3.py"),
    output:
        table("table3"),
    log:
        log_of("table3"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig5:
    """Fig. 5: what the approximation threshold δ costs."""
    input:
        script("figures/fig5.py"),
        rules.breakpoints.output,
    output:
        figure("fig5"),
    log:
        log_of("fig5"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig6:
    """Fig. 6: what updating every T slots costs."""
    input:
        script("figures/fig6.py"),
    output:
        figure("fig6"),
    log:
        log_of("fig6"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig7:
    """Fig. 7: the learner against Lyapunov, on the i.i.d. channel."""
    input:
        script("figures/fig7.py"),
    output:
        figure("fig7"),
    log:
        log_of("fig7"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig8:
    """Fig. 8: the learner against Lyapunov, on the Markov channel."""
    input:
        script("figures/fig8.py"),
    output:
        figure("fig8"),
    log:
        log_of("fig8"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig9:
    """Fig. 9: the learner against Lyapunov, on the moving-average channel."""
    input:
        script("figures/fig9.py"),
    output:
        figure("fig9"),
    log:
        log_of("fig9"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig10:
    """Fig. 10: the learner against the one-state learner."""
    input:
        script("figures/fig10.py"),
    output:
        figure("fig10"),
    log:
        log_of("fig10"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig11:
    """Fig. 11: utility against energy, with priority classes."""
    input:
        script("figures/fig11.py"),
    output:
        figure("fig11"),
    log:
        log_of("fig11"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig12:
    """Fig. 12: each priority class's delay."""
    input:
        script("figures/fig12.py"),
    output:
        figure("fig12"),
    log:
        log_of("fig12"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule paper:
    """The paper's experiments: Table 3 and Figs. 5 to 12."""
    input:
        outputs_of(PAPER),
    localrule: True


rule table1:
    """Table 1: the paper's overview of methods, measured."""
    input:
        script("figures/table1.py"),
    output:
        table("table1"),
    log:
        log_of("table1"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN


rule fig1:
    """Fig. 1: the paper's sketch of small and large delay, computed."""
    input:
        script("figures/fig1.py", scenario=study.scenario),
    output:
        figure("fig1"),
    log:
        log_of("fig1"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN


rule fig13:
    """Fig. 13: the paper's sketch of the sandwich, computed."""
    input:
        script("figures/fig13.py", scenario=study.scenario),
    output:
        figure("fig13"),
    log:
        log_of("fig13"),
    conda:
        CONDA
    resources:
        **resources(solving),
    shell:
        RUN
