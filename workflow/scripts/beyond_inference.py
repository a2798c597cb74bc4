"""The paper's two-mode event with assumed errors: posteriors, evidences and their average."""

import json

import pandas as pd

from common.event import measurements
from flareseis.events.event import Event
from flareseis.pipeline.task import Task, run
from flareseis.seismology.inference.infer import infer

_SAMPLES = 20_000


def main(task: Task) -> None:
    result = infer(
        Event.from_record({"name": "two-mode event", **measurements(task)}),
        seed=task["beyond.seed"],
        relative_error=task["beyond.assumed_relative_error"],
    )
    task.write_text("inference", json.dumps(result.to_dict(), indent=1) + "\n")
    task.write("samples", pd.DataFrame(result.samples(count=_SAMPLES)), digits=6)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
