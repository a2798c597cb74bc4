"""Invert one batch of the user's events."""

import json

from flareseis.events.event import Event
from flareseis.pipeline.formulas import choice_named
from flareseis.pipeline.task import Task, run
from flareseis.seismology.inversion.invert import LARGEST_GROUP, invert_group
from flareseis.seismology.options import Options
from flareseis.seismology.problem import chosen_families


def main(task: Task) -> None:
    """One line of JSON an event, so that no job need hold a whole catalogue's curves."""
    name, formulas = task["events.profile"], task["formulas"]
    families = chosen_families(choice_named(name, formulas))
    options = Options(fit_temperature=task["events.temperature"] == "fitted")
    events = [Event.from_record(record) for record in task.data["events"]]
    with task.path("batch").open("w", encoding="utf-8") as file:
        for first in range(0, len(events), LARGEST_GROUP):
            group = events[first : first + LARGEST_GROUP]
            for result in invert_group(group, families, options):
                print(json.dumps(result.to_dict(), allow_nan=False), file=file)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
