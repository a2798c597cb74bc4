"""Invert batches of events, and gather the results in the table's order."""

import csv
import json

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.events.event import Event
from flareseis.events.text import terminal_text
from flareseis.inversion.invert import invert
from flareseis.inversion.result import CSV_COLUMNS, Inversion, csv_rows
from flareseis.pipeline.task import Task


def invert_batch(task: Task) -> None:
    results = []
    for record in task.data:
        try:
            result = invert(Event.from_record(record), task["events.profile"])
        except (InputError, ModeNotFoundError) as error:
            result = Inversion(record["name"], "error", [str(error)])
        results.append(result.to_dict())
    (file,) = task.writes
    task.write_text(file, json.dumps(results, allow_nan=False))


def gather(task: Task) -> None:
    found = {result["name"]: result for file in task.reads for result in task.read_json(file)}
    for name, message in task.data["bad_rows"].items():
        found[name] = Inversion(name, "error", [message]).to_dict()
    results = [found[name] for name in task.data["names"]]
    task.write_text("results/events/inversions.json", json.dumps(results, allow_nan=False))
    with task.path("results/events/inversions.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, CSV_COLUMNS)
        writer.writeheader()
        writer.writerows(csv_rows(results))
    task.remove_others("results/events/batches/b*.json")


def refuse_bad_rows(task: Task) -> None:
    """Runs last, so that the exit status shows bad rows once all the others are computed."""
    lines = (terminal_text(f"{name}: {message}") for name, message in task.data.items())
    raise InputError("these rows of the event table were skipped:\n  " + "\n  ".join(lines))
