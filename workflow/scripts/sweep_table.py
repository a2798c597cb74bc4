"""The points of a sweep in one table."""

import pandas as pd

from flareseis.pipeline.task import Task, read_table, run


def main(task: Task) -> None:
    tables = {
        tuple(point): read_table(file)
        for point, file in zip(task.data["swept"], task.paths("points"), strict=True)
    }
    table = pd.concat(tables, names=["key", "value"]).reset_index(["key", "value"])
    task.write("solutions", table, digits=9)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
