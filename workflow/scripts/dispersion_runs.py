"""The circles of Fig. 2: time-dependent runs, beside the dispersion relation at the same loops."""

from common.runs import runs_and_roots
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task, run


def main(task: Task) -> None:
    members = family_of(task, "dispersion").with_steepness(task.values("dispersion.steepness"))
    task.write("circles", runs_and_roots(task, members, task.values("dispersion.circles")))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
