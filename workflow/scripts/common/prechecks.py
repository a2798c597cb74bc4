"""Refuse a two-mode event that no loop can produce, before the workflow starts on it."""

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.pipeline.formulas import choice_named
from flareseis.pipeline.task import Task
from flareseis.seismology.inversion.invert import invert


def measurements(task: Task) -> dict[str, float]:
    """Those of the two-mode event's times and sizes that the job has, as an event's record."""
    section = "two_mode_event."
    keys = [key for key in task.settings if key.startswith(section) and key.endswith(("_s", "_km"))]
    return {key.removeprefix(section): task[key] for key in keys}


def screen(task: Task) -> None:
    record = measurements(task)
    given = ", ".join(f"two_mode_event.{key} = {value:g}" for key, value in record.items())
    try:
        event = Event.from_record(record)
    except InputError as error:
        raise InputError(f"no loop can have {given}: {error}") from None
    notes: list[str] = []
    for profile in task["two_mode_event.profiles"]:
        result = invert(event, choice_named(profile, task["formulas"]))
        if result.solutions:
            return
        notes += result.notes
    reasons = "".join(f"\n  {note}" for note in dict.fromkeys(notes))
    raise InputError(f"no loop can produce the measurements {given}.{reasons}")
