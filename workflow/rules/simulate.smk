# All sweeps, in blocks of seeds. A curve that several scripts ask for is run once.

SWEEP_RECIPES = {
    file: write_recipe("jobs/sweep.py", {"seeds": block.seeds}, block.curves)
    for file, block in PLAN.blocks.items()
}


rule sweep:
    """One block of seeds, for the curves that a script asks for."""
    input:
        recipe_and_beginnings,
    output:
        raw("{sweep}/seeds_{first}-{last}.csv"),
    log:
        log_of("{sweep}_{first}-{last}"),
    conda:
        CONDA
    resources:
        **resources(sweeping),
    shell:
        RUN
