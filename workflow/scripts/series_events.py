"""Gather the fits of the user's series as the rows of an event table."""

import json

from flareseis.pipeline.task import Task, run
from flareseis.seismology.views import write_rows
from flareseis.timeseries.result import chosen_modes, event_rows


def main(task: Task) -> None:
    """A series without a `mode` cannot be passed on, and has no row."""
    records = [json.loads(file.read_bytes()) for file in task.paths("fits")]
    rows = [
        row
        for record, mode in zip(records, task.data["modes"], strict=True)
        if mode
        for row in event_rows(record, chosen_modes(mode), tentative=False)
    ]
    write_rows(rows, "csv", task.path("events"))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
