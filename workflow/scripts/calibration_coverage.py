"""Coverage of the Bayesian intervals on synthetic events."""

import pandas as pd

from flareseis.pipeline.task import Task, run
from flareseis.seismology.inference.calibration import coverage_summary


def main(task: Task) -> None:
    events = pd.concat([pd.read_csv(file) for file in task.paths("batches")])
    task.write("events", events)
    coverage = pd.DataFrame(coverage_summary(events.to_dict("records")))
    task.write("coverage", coverage, digits=4)
    task.remove_others("batches", "from_*.csv")


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
