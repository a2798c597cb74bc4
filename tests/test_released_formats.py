"""Every key, column and value of a result of format version 1 is still given."""

import json

import pandas as pd
import pytest
from throwaway import ROOT

from flareseis.cli.main import main

SAMPLES = ROOT / "tests/samples/version_1"
EVENTS = [str(SAMPLES / "events.csv"), "--profile=sine"]
LOOP = "--steepness 11.8 --contrast 28.8 --length 40Mm --radius 4Mm --alfven-speed 653km/s"
# Each command's arguments, and by how much its numbers may move: samples are random.
COMMANDS = {
    "mode": (LOOP.split(), 1e-8),
    "invert": (EVENTS, 1e-6),
    "infer": ([*EVENTS, "--relative-error=0.1"], 0.03),
}
# Wording, the points at which a curve is sampled, and the noise of the sampler.
FREE = ("notes", "warnings", "curves", "chi_square", "error")


def assert_contains(new, old, tolerance, key=""):
    if any(word in key for word in FREE):
        assert type(new) is type(old), key
    elif isinstance(old, dict):
        for name, value in old.items():
            assert_contains(new[name], value, tolerance, name)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_contains(*pair, tolerance, key)
    else:
        assert new == (pytest.approx(old, rel=tolerance) if isinstance(old, float) else old), key


@pytest.mark.parametrize("command", COMMANDS)
def test_results_keep_their_keys_columns_and_values(command, tmp_path):
    arguments, tolerance = COMMANDS[command]
    for suffix in ("json", "csv"):
        assert main([command, *arguments, "-o", str(tmp_path / f"{command}.{suffix}")]) == 0
    new, old = (json.loads((at / f"{command}.json").read_bytes()) for at in (tmp_path, SAMPLES))
    assert_contains(new, old, tolerance)
    new, old = (list(pd.read_csv(at / f"{command}.csv")) for at in (tmp_path, SAMPLES))
    assert new[: len(old)] == old  # new columns come last, for programs that count them
