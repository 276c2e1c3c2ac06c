# A target for each of the user's scenario files: what `txsched compare` does.

for target, scenario in SCENARIOS.items():

    rule:
        name:
            target
        output:
            [
                str(RESULTS / "scenarios" / target / file)
                for file in ("tradeoff.csv", "tradeoff.png", "tradeoff.pdf", "report.html")
            ],
        log:
            log_of(f"scenario_{target}"),
        conda:
            CONDA
        resources:
            mem_mb=1000,
            runtime=60,
        params:
            job=job("scenario", scenario=scenario, seeds=study.beyond.seeds, slots=study.slots),
        shell:
            RUN
