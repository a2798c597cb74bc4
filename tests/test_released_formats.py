"""Every key, column and value of the results of each released format version is still given."""

import json
import re

import pandas as pd
import pytest
from astropy.table import Table
from throwaway import ROOT

from flareseis import read_events
from flareseis.cli.main import main

SAMPLES = ROOT / "tests/samples"
EVERY_FORMAT = ("json", "csv", "xlsx", "ecsv", "tex", "txt")
FORMATS = {1: ("json", "csv"), 2: EVERY_FORMAT, 3: EVERY_FORMAT}
LOOP = "--steepness 11.8 --contrast 28.8 --length 40Mm --radius 4Mm --alfven-speed 653km/s"
EVENTS = ["events.csv", "--profile=sine", "--jobs=1"]
# Each command's arguments, and by how much its numbers may move: samples are random.
COMMANDS = {
    "mode": (LOOP.split(), 1e-8),
    "invert": (EVENTS, 1e-6),
    "infer": ([*EVENTS, "--relative-error=0.1"], 0.03),
}
# Wording, the points at which a curve is sampled, and the noise of the sampler.
FREE = ("notes", "warnings", "curves", "chi_square", "error", "share")


def assert_contains(new, old, tolerance, key=""):
    if any(word in key for word in FREE):
        assert type(new) is type(old), key
    elif isinstance(old, dict):
        for name, value in old.items():
            # Released bounds were the extremes over a grid, which fall a little short.
            assert_contains(new[name], value, 2e-4 if name == "bounds" else tolerance, name)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_contains(*pair, tolerance, key)
    else:
        assert new == (pytest.approx(old, rel=tolerance) if isinstance(old, float) else old), key


def assert_same_json(new, old, tolerance):
    assert_contains(json.loads(new.read_bytes()), json.loads(old.read_bytes()), tolerance)


def assert_same_columns(new, old, tolerance):
    read = pd.read_csv if old.suffix == ".csv" else pd.read_excel
    new, old = list(read(new)), list(read(old))
    assert new[: len(old)] == old  # new columns come last, for programs that count them


def assert_same_units(new, old, tolerance):
    new, old = ({c.name: c.unit for c in Table.read(path).itercols()} for path in (new, old))
    assert old.items() <= new.items()


def assert_same_headings(new, old, tolerance):
    """Those of the first table, which follow the first line and any rule."""

    def headings(path):
        lines = path.read_text("utf-8").splitlines()
        line = lines[2] if path.suffix == ".tex" else lines[path.stem != "mode"]
        return {cell.strip() for cell in re.split(r"&|\\\\|  ", line)}

    assert headings(old) <= headings(new)


CHECKS = {
    "json": assert_same_json,
    "csv": assert_same_columns,
    "xlsx": assert_same_columns,
    "ecsv": assert_same_units,
    "tex": assert_same_headings,
    "txt": assert_same_headings,
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("version", FORMATS)
def test_results_keep_their_keys_columns_and_values(version, command, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := SAMPLES / f"version_{version}")
    arguments, tolerance = COMMANDS[command]
    for suffix in FORMATS[version]:
        name = f"{command}.{suffix}"
        assert main([command, *arguments, "-o", str(tmp_path / name)]) == 0
        CHECKS[suffix](tmp_path / name, folder / name, tolerance)


@pytest.mark.parametrize(
    ("name", "flags"), [("fit.json", []), ("fit.csv", []), ("fit_event.csv", ["--mode=sausage"])]
)
def test_a_fit_keeps_its_keys_columns_and_values(name, flags, tmp_path):
    new = tmp_path / name
    assert main(["fit", str(ROOT / "docs/flare.csv"), *flags, "-o", str(new)]) == 0
    old = SAMPLES / "version_3" / name
    if name != "fit.json":
        assert_same_columns(new, old, None)
        return
    # The onset and the model of the noise are estimates, so the times agree within their errors.
    (now,), (then,) = (json.loads(path.read_bytes()) for path in (new, old))
    (found,), (released,) = now["oscillations"], then["oscillations"]
    assert now.keys() >= then.keys() and found.keys() >= released.keys()
    assert (found["status"], found["envelope"]) == (released["status"], released["envelope"])
    for time in ("period_s", "damping_time_s"):
        width = released[time]["p84"] - released[time]["p16"]
        assert found[time]["median"] == pytest.approx(released[time]["median"], abs=width)


def test_the_event_table_that_fit_wrote_is_read_with_its_errors():
    (event,) = read_events(SAMPLES / "version_3/fit_event.csv")
    written = pd.read_csv(SAMPLES / "version_3/fit_event.csv").iloc[0].drop(["name", "fit_status"])
    read = event.to_record()
    assert {key: read[key] for key in written.index} == pytest.approx(written.to_dict())
