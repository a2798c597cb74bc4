"""Sausage periods and damping times against L/R for the four layers (Sect. 3.1)."""

import numpy as np
import pandas as pd

from common.columns import frequency_table, with_times
from common.families import series_curves
from flareseis.pipeline.task import Task, run
from flareseis.profiles import LAYER_SHAPES, Layer


def main(task: Task) -> None:
    contrast = task["dispersion.contrast"]
    width = task.values("dispersion.layer_widths")[:, None]
    aspect = task.values("dispersion.length_over_radius")
    layers = [
        frequency_table(
            series_curves(Layer(shape, width), contrast, np.pi / aspect, task["series.terms"]),
            profile=shape,
            contrast=contrast,
            steepness=width,
            length_over_radius=aspect,
        )
        for shape in LAYER_SHAPES
    ]
    task.write("layers", with_times(pd.concat(layers)))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
