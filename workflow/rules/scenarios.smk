# A target for each of the user's scenario files: what `txsched compare` does.

RACE = {"seeds": study.beyond.seeds, "slots": study.slots}
RACED = ["tradeoff.csv", "tradeoff.png", "tradeoff.pdf", "report.html"]
RACED += ["tradeoff_table.csv", "tradeoff_table.tex"]

for target, scenario in SCENARIOS.items():

    rule:
        """Every method on one of your own scenarios."""
        name:
            target
        input:
            script("jobs/scenario.py", name=None, also=[COMPARE], scenario=scenario, **RACE),
        output:
            [str(RESULTS / "scenarios" / target / file) for file in RACED],
        log:
            log_of(f"scenario_{target}"),
        conda:
            CONDA
        resources:
            **resources(racing(scenario)),
        shell:
            RUN
