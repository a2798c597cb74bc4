"""The report's section on the calibration of the error bars."""

from common.pages import render
from flareseis.pipeline.task import Task, run


def main(task: Task) -> None:
    coverage = task.read("coverage").to_dict("records")
    section = render(
        task.path("template"),
        coverage=coverage,
        events=task["calibration.events"],
        loops=task["calibration.loops"],
    )
    task.write_text("section", section)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
