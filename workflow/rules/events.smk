# The user's own events, outside the default target.

from flareseis.errors import InputError
from flareseis.pipeline.catalogue.batches import batches, configured_table, figure_file

with plain_errors():
    try:
        EVENTS = configured_table(plan.settings)
    except InputError:
        # A faulty table must not stop the paper.
        if {"events", "event_results"} & {*sys.argv}:
            raise
        EVENTS = None

if EVENTS is not None:
    BAD_ROWS = {row.name: row.message for row in EVENTS.problems}
    EVENT_FIGURES = {event.name: figure_file(event.name) for event in EVENTS.events}
    BATCH_FILES = []
    for batch, records in batches(EVENTS.events).items():
        BATCH_FILES.append(f"results/events/batches/{batch}.json")
        plan.add(
            f"invert_events_{batch}",
            "pipeline.catalogue.inversions:invert_batch",
            settings=["events.profile"],
            data=records,
            writes=BATCH_FILES[-1:],
        )
        plan.add(
            f"draw_events_{batch}",
            "pipeline.catalogue.figures:draw_batch",
            reads=BATCH_FILES[-1:],
            writes=[EVENT_FIGURES[record["name"]] for record in records],
        )
    plan.add(
        "gather_events",
        "pipeline.catalogue.inversions:gather",
        data={"names": [row.name for row in EVENTS.rows], "bad_rows": BAD_ROWS},
        reads=BATCH_FILES,
        writes=["results/events/inversions.json", "results/events/inversions.csv"],
    )
    plan.add(
        "events_section",
        "pipeline.catalogue.section:write",
        settings=["events.table"],
        data={"figures": EVENT_FIGURES, "notes": EVENTS.notes},
        reads=["results/events/inversions.json", *EVENT_FIGURES.values()],
        writes=["results/events/section.html"],
    )


def event_targets(last):
    """The job `last`, followed by one that fails if the table has bad rows."""
    if EVENTS is None:
        return []
    if not BAD_ROWS:
        return plan.targets(["events_section", last])
    name = f"bad_rows_after_{last}"
    reads = plan.jobs[last].writes
    plan.add(name, "pipeline.catalogue.inversions:refuse_bad_rows", data=BAD_ROWS, reads=reads, writes=[])
    return plan.targets([name])
