"""Coverage of the Bayesian intervals on synthetic events."""

import pandas as pd

from flareseis.pipeline.task import Task
from flareseis.seismology.inference.calibration import calibration_rows, coverage_summary


def infer_batch(task: Task) -> None:
    numbers = range(task.data["first"], task.data["stop"])
    rows = calibration_rows(task["calibration.seed"], numbers, task["calibration.loops"])
    task.write_text("batch", pd.DataFrame(rows).to_csv(index=False, float_format="%.8g"))


def summarise(task: Task) -> None:
    events = pd.concat([pd.read_csv(file) for file in task.paths("batches")])
    task.write("events", events)
    coverage = pd.DataFrame(coverage_summary(events.to_dict("records")))
    task.write("coverage", coverage, digits=4)
    task.remove_others("batches", "from_*.csv")
