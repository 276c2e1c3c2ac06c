# One page that opens offline, from a notebook that only reads results.

REPORT_MODULES = ["findings", "provenance", "runaways", "verdicts"]


localrules:
    report,


use rule fig5 as report with:
    input:
        str(ROOT / "workflow" / "report" / "report.py"),
        str(ROOT / "workflow" / "report" / "page.html"),
        outputs_of(ARTIFACTS),
    output:
        str(RESULTS / "report.html"),
        stamp("report"),
    log:
        log_of("report"),
    params:
        job=job("report", study=study),
        wording=[digest_module(f"txsched.study.report.{name}") for name in REPORT_MODULES],
