"""The paper's two-mode event with assumed errors: posteriors, evidences and their average."""

import json

import pandas as pd

from flareseis.events.event import Event
from flareseis.pipeline.tables.two_mode_screen import measurements
from flareseis.pipeline.task import Task
from flareseis.seismology.inference.infer import infer

_SAMPLES = 20_000


def infer_event(task: Task) -> None:
    result = infer(
        Event.from_record({"name": "two-mode event", **measurements(task)}),
        seed=task["beyond.seed"],
        relative_error=task["beyond.assumed_relative_error"],
    )
    task.write_text("inference", json.dumps(result.to_dict(), indent=1) + "\n")
    task.write("samples", pd.DataFrame(result.samples(count=_SAMPLES)), digits=6)
