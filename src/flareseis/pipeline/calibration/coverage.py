"""Coverage of the Bayesian intervals on synthetic events."""

import pandas as pd

from flareseis.inference.calibration import calibration_rows, coverage_summary
from flareseis.pipeline.task import Task


def infer_batch(task: Task) -> None:
    rows = calibration_rows(task["calibration.seed"], range(*task.data))
    (file,) = task.writes
    task.write_text(file, pd.DataFrame(rows).to_csv(index=False, float_format="%.8g"))


def summarise(task: Task) -> None:
    events = pd.concat([pd.read_csv(task.path(file)) for file in task.reads])
    task.write("calibration/events", events)
    coverage = pd.DataFrame(coverage_summary(events.to_dict("records")))
    task.write("calibration/coverage", coverage, digits=4)
    task.remove_others("results/calibration/batches/from_*.csv")
