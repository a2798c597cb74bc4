"""Infer one batch of synthetic events, whose true loops are known."""

import pandas as pd

from flareseis.pipeline.task import Task, run
from flareseis.seismology.inference.calibration import calibration_rows


def main(task: Task) -> None:
    numbers = range(task.data["first"], task.data["stop"])
    rows = calibration_rows(task["calibration.seed"], numbers, task["calibration.loops"])
    task.write_text("batch", pd.DataFrame(rows).to_csv(index=False, float_format="%.8g"))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
