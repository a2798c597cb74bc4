"""The report's section on the calibration of the error bars."""

from flareseis.pipeline.report.rendering import render
from flareseis.pipeline.task import Task


def write(task: Task) -> None:
    coverage = task.read("calibration/coverage").to_dict("records")
    task.write_text("results/calibration/section.html", render(__file__, coverage=coverage))
