"""Invert batches of events, and gather the results in the table's order."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.io.write import Writer
from flareseis.pipeline.formulas import choice_named
from flareseis.pipeline.task import Task
from flareseis.seismology.inversion.invert import LARGEST_GROUP, invert_group
from flareseis.seismology.inversion.result import Inversion
from flareseis.seismology.options import Options
from flareseis.seismology.problem import chosen_families
from flareseis.seismology.summary import with_ranges
from flareseis.text import terminal_text


def invert_batch(task: Task) -> None:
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


def gather(task: Task) -> None:
    options = {key: task[key] for key in task.settings}
    print(f"The rows of {task.path('table')}, read with {options}")
    places = dict(place for file in task.paths("batches") for place in _places(file))
    extras, summaries = task.data["extras"], {}

    def results() -> Iterator[dict[str, Any]]:
        for name, extra in extras.items():
            if name in places:
                result = _read(*places[name])
            else:
                result = Inversion(name, "error", [task.data["bad_rows"][name]]).to_dict()
            result["extra"] = extra
            if name not in summaries:
                summaries[name] = result | with_ranges(result) | {"curves": bool(result["curves"])}
            yield result

    for form in ("json", "csv"):
        writer = Writer(form, Inversion.flat, Inversion.flat.columns(extras.values()))
        writer.write(map(writer.render, results()), task.path(form))
    task.write_text("summaries", json.dumps(list(summaries.values())))
    task.remove_others("batches", "b*.json*")


def refuse_bad_rows(task: Task) -> None:
    """Runs last, so that the exit status shows bad rows once all the others are computed."""
    lines = (terminal_text(f"{name}: {message}") for name, message in task.data["bad_rows"].items())
    raise InputError("these rows of the event table were skipped:\n  " + "\n  ".join(lines))


def _places(batch: Path) -> Iterator[tuple[str, tuple[Path, int]]]:
    """Where each event's line begins. Its name is the first value on it."""
    with batch.open("rb") as file:
        offset = 0
        for line in file:
            name, _ = json.JSONDecoder().raw_decode(line.decode().partition(": ")[2])
            yield name, (batch, offset)
            offset += len(line)


def _read(batch: Path, offset: int) -> dict[str, Any]:
    with batch.open("rb") as file:
        file.seek(offset)
        return dict(json.loads(file.readline()))
