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
    for record in task.data["events"]:
        try:
            result = invert(Event.from_record(record), task["events.profile"])
        except (InputError, ModeNotFoundError) as error:
            result = Inversion(record["name"], "error", [str(error)])
        results.append(result.to_dict())
    task.write_text("batch", json.dumps(results, allow_nan=False))


def gather(task: Task) -> None:
    print(f"The rows of {task.path('table')}, read with", {key: task[key] for key in task.settings})
    batches = (json.loads(file.read_bytes()) for file in task.paths("batches"))
    found = {result["name"]: result for batch in batches for result in batch}
    for name, message in task.data["bad_rows"].items():
        found[name] = Inversion(name, "error", [message]).to_dict()
    results = [found[name] for name in task.data["names"]]
    task.write_text("json", json.dumps(results, allow_nan=False))
    with task.path("csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, CSV_COLUMNS)
        writer.writeheader()
        writer.writerows(csv_rows(results))
    task.remove_others("batches", "b*.json")


def refuse_bad_rows(task: Task) -> None:
    """Runs last, so that the exit status shows bad rows once all the others are computed."""
    lines = (terminal_text(f"{name}: {message}") for name, message in task.data["bad_rows"].items())
    raise InputError("these rows of the event table were skipped:\n  " + "\n  ".join(lines))
