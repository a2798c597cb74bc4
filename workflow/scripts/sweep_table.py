"""The points of a sweep in one table."""

import pandas as pd

from flareseis.pipeline.task import Task, read_table, run


def main(task: Task) -> None:
    tables = []
    for point, file in zip(task.data["swept"], task.paths("points"), strict=True):
        loops = read_table(file)
        tables.append(loops.assign(**point)[["key", "value", *loops.columns, "is_baseline"]])
    task.write("solutions", pd.concat(tables), digits=9)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
