"""The report's section on the calibration of the error bars."""

from flareseis.pipeline.report.rendering import render
from flareseis.pipeline.task import Task


def write(task: Task) -> None:
    coverage = task.read("coverage").to_dict("records")
    section = render(
        __file__,
        coverage=coverage,
        events=task["calibration.events"],
        loops=task["calibration.loops"],
    )
    task.write_text("section", section)
