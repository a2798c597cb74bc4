# Named variants of the settings, each computed beside the baseline, outside the default target.

from common.variants import Variant

with plain_errors():
    VARIANTS = [
        Variant(name, PLANNER, partial(read_claims, CLAIMS_FILE, CLAIMS_SCHEMA, PLANNER))
        for name in config["variants"]
    ]

# A variant gets a copy of each rule that its keys reach, and reads the baseline's other tables.
for variant in VARIANTS:
    for original, own in variant.rules.items():

        rule:
            name:
                own.name
            input:
                **own.inputs,
                settings=PLANNER.settings_file_of_copy(
                    own.name, original, variant.settings, own.data
                ),
            output:
                **own.outputs,
            log:
                f"<logs>/variants/{own.name}.log",
            benchmark:
                f"<benchmarks>/variants/{own.name}.tsv"
            resources:
                runtime=60,
            params:
                **dict(PLANNER.rule(original).params.items()),
                script=PLANNER.scripts[original],
            script:
                "../../{params.script}"


rule compare_variants:
    input:
        unpack(variants_results),
        numbers="<results>/audit/claims.csv",
        statements="<results>/audit/statements.csv",
        settings=settings(
            "compare_variants", variants=lambda wildcards: [each.described() for each in VARIANTS]
        ),
        template=template("comparison"),
        style=local(str(PROJECT.file("workflow/templates/style.css"))),
    output:
        compared_numbers="<results>/variants/numbers.csv",
        compared_statements="<results>/variants/statements.csv",
        page="<results>/variants/comparison.html",
        summary="<results>/variants/summary.txt",
    log:
        "<logs>/compare_variants.log",
    benchmark:
        "<benchmarks>/compare_variants.tsv"
    script:
        "../scripts/compare_variants.py"


rule variants:
    """How the paper's numbers, verdicts and figures move in each variant that the config names."""
    input:
        rules.compare_variants.output,


onsuccess:
    summary = rules.compare_variants.output.summary
    if "variants" in ASKED_FOR and not PLANNER.out_of_date([summary]):
        logger.info(Path(summary).read_text("utf-8").rstrip())
