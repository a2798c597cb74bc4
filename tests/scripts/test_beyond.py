"""The jobs of the `beyond` and `calibration` targets, called without the workflow."""

import numpy as np
import pandas as pd
import pytest

import calibrate
from beyond_section import preferences
from flareseis.pipeline.task import Task


def test_each_period_points_to_its_temperature():
    columns = {"assumed_temperature_MK": [0, 10, 20], "kink2_period_s": [46, 52, np.nan]}
    table = pd.DataFrame({"profile": "a", "kink_period_s": [90, 130, np.nan], **columns})
    unsolved = table.assign(profile="b", kink_period_s=np.nan)
    assert preferences(pd.concat([table, unsolved]), 100, 45) == {
        "a": [(2.5, 100, True), (0, 46, False)]
    }
    assert preferences(table, 140, 49) == {"a": [(10, 130, False), (5, 49, True)]}


@pytest.mark.parametrize("loops", ["cold", "hot", "signal"])
def test_the_calibration_takes_the_loops_that_the_config_names(tmp_path, monkeypatch, loops):
    monkeypatch.setattr(calibrate, "calibration_rows", lambda seed, numbers, kind: [{"kind": kind}])
    settings = {"calibration.seed": 0, "calibration.loops": loops}
    task = Task(settings, {"first": 0, "stop": 1}, {"batch": str(tmp_path / "batch.csv")})
    calibrate.main(task)
    assert task.read("batch").kind.item() == loops
