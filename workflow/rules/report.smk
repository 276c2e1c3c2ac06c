# One page that opens offline, from a notebook that only reads results.

REPORT_MODULES = [
    f"txsched.study.report.{name}" for name in ("abstract", "evidence", "findings", "provenance")
]
# The notebook goes in as text, since Snakemake would take braces in its path for wildcards.
REPORT = {"study": study, "source": (ROOT / "workflow/report/report.py").read_text("utf-8")}
ARTIFACTS = [*PAPER, "breakpoints", "table1", "fig1", "fig13", *THEOREMS, *BEYOND, *VERDICTS]


rule report:
    """results/report.html: does the paper hold?"""
    input:
        script("report/page.py", name="report", also=REPORT_MODULES + WITH_CLAIMS, **REPORT),
        [file for file in outputs_of(ARTIFACTS) if "notes" in Path(file).parts],
    output:
        str(RESULTS / "report.html"),
        note("report"),
    log:
        log_of("report"),
    localrule: True
    conda:
        CONDA
    shell:
        RUN
