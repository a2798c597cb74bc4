"""Invert batches of events, and gather the results in the table's order."""

import json

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.text import terminal_text
from flareseis.inversion.invert import invert
from flareseis.inversion.result import Inversion
from flareseis.output.formats import Writer
from flareseis.pipeline.task import Task


def invert_batch(task: Task) -> None:
    results = invert(map(Event.from_record, task.data["events"]), task["events.profile"])
    task.write_text("batch", json.dumps([result.to_dict() for result in results], allow_nan=False))


def gather(task: Task) -> None:
    options = {key: task[key] for key in task.settings}
    print(f"The rows of {task.path('table')}, read with {options}")
    batches = (json.loads(file.read_bytes()) for file in task.paths("batches"))
    found = {result["name"]: result for batch in batches for result in batch}
    for name, message in task.data["bad_rows"].items():
        found[name] = Inversion(name, "error", [message]).to_dict()
    results = [found[name] for name in task.data["names"]]
    for form in ("json", "csv"):
        writer = Writer(form, Inversion.flat, Inversion.flat.columns([]))
        writer.write(map(writer.render, results), task.path(form))
    task.remove_others("batches", "b*.json")


def refuse_bad_rows(task: Task) -> None:
    """Runs last, so that the exit status shows bad rows once all the others are computed."""
    lines = (terminal_text(f"{name}: {message}") for name, message in task.data["bad_rows"].items())
    raise InputError("these rows of the event table were skipped:\n  " + "\n  ".join(lines))
