# The user's own events, outside the default target.

from common.batches import Catalogue

EVENTS = Catalogue(PROJECT.file(config["events"]["table"]), SETTINGS)
EVENT_FIGURES = {name: f"<figures>/{file}" for name, file in EVENTS.figures.items()}


rule invert_events:
    input:
        settings=settings(
            "invert_events",
            "events.profile",
            "events.temperature",
            events=lambda wildcards: EVENTS.batches[wildcards.batch],
        ),
    output:
        batch="<results>/events/batches/{batch}.jsonl",
    log:
        "<logs>/invert_events_{batch}.log",
    benchmark:
        "<benchmarks>/invert_events_{batch}.tsv"
    script:
        "../scripts/invert_events.py"


# A rule for each batch: no wildcard can stand for a list of outputs.
for batch, events in EVENTS.batches.items():

    rule:
        name:
            f"draw_events_{batch}"
        input:
            batch=f"<results>/events/batches/{batch}.jsonl",
            settings=settings(f"draw_events_{batch}"),
        output:
            figures=[EVENT_FIGURES[event["name"]] for event in events],
        log:
            f"<logs>/draw_events_{batch}.log",
        benchmark:
            f"<benchmarks>/draw_events_{batch}.tsv"
        script:
            "../scripts/draw_events.py"


rule gather_events:
    input:
        EVENTS.stop_if_faulty,
        table=local(EVENTS.path),
        batches=expand(rules.invert_events.output, batch=EVENTS.batches),
        settings=settings(
            "gather_events", *EVENTS.keys, extras=EVENTS.extras, bad_rows=EVENTS.bad_rows
        ),
    output:
        json="<results>/events/inversions.json",
        csv="<results>/events/inversions.csv",
        summaries="<results>/events/summaries.json",
    log:
        "<logs>/gather_events.log",
    benchmark:
        "<benchmarks>/gather_events.tsv"
    script:
        "../scripts/gather_events.py"


rule events_overview:
    input:
        summaries="<results>/events/summaries.json",
        settings=settings("events_overview"),
    output:
        figure=figure("events_overview"),
    log:
        "<logs>/events_overview.log",
    benchmark:
        "<benchmarks>/events_overview.tsv"
    script:
        "../scripts/events_overview.py"


rule events_section:
    input:
        summaries="<results>/events/summaries.json",
        overview="<figures>/events_overview.png",
        figures=list(EVENT_FIGURES.values()),
        settings=settings(
            "events_section", "events.table", figures=EVENTS.figures, notes=EVENTS.notes
        ),
        template=template("events_section"),
    output:
        section="<results>/events/section.html",
    log:
        "<logs>/events_section.log",
    benchmark:
        "<benchmarks>/events_section.tsv"
    script:
        "../scripts/events_section.py"


# This job always fails, once all the good rows are computed.
rule refuse_bad_rows:
    input:
        rules.events_section.output,
        lambda wildcards: ["<results>/report.html"] if "events" in ASKED_FOR else [],
        settings=settings("refuse_bad_rows", bad_rows=EVENTS.bad_rows),
    output:
        "<results>/events/no_bad_rows",
    log:
        "<logs>/refuse_bad_rows.log",
    script:
        "../scripts/refuse_bad_rows.py"


rule event_results:
    """Your event table's results and figures, without the paper."""
    input:
        rules.events_section.output,
        rules.gather_events.output,
        rules.refuse_bad_rows.output if EVENTS.bad_rows else [],


rule events:
    """Your event table: results, figures, and the report with their section."""
    input:
        asked_for("events"),
        rules.event_results.input,
        "<results>/report.html",
