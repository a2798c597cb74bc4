"""What a command writes reads back equal, and costs no input and no finished event."""

import csv
import os
import random
import signal

import pandas as pd
import pytest
from astropy.table import Table

from flareseis import read_events
from flareseis.cli.main import main
from flareseis.seismology.inversion import invert as inverting

LOOP = ["--length=210Mm", "--contrast=3", "--profile=step"]
SAUSAGE = ["--sausage-period=15s", "--sausage-damping-time=90s", "--length=40Mm", "--radius=4Mm"]
TEXTS = ["#1", "a b", 'say "hi"', "é ☉", "007", "x,y", "%", "0 0", "\\", "'", "a#"]
FORMULAS = ["=1+1", "-2+3", "+A1", "@x"]


def read_back(path):
    if path.suffix == ".ecsv":
        return Table.read(path).to_pandas()
    return (pd.read_csv if path.suffix == ".csv" else pd.read_excel)(path)


@pytest.mark.parametrize("view", [[], ["--summary"]])
@pytest.mark.parametrize("suffix", ["csv", "ecsv", "xlsx"])
def test_names_and_passed_on_columns_read_back(suffix, view, tmp_path):
    draw = random.Random(suffix)
    names = TEXTS + FORMULAS
    given = {
        "name": names,
        "kink_period_s": [200] * len(names),
        "x": [f"{draw.uniform(-500, 500):+.1f}" for _ in names],
        "whole": [f"{draw.randint(-9, 9):+d}" for _ in names],
        "mixed": ["0", "rise", *draw.choices(TEXTS, k=len(names) - 2)],
    }
    pd.DataFrame(given).to_csv(tmp_path / "in.csv", index=False, quoting=csv.QUOTE_ALL)
    output = tmp_path / f"out.{suffix}"
    assert main(["invert", str(tmp_path / "in.csv"), *LOOP, *view, "-j1", "-o", str(output)]) == 0
    found = read_back(output)
    guard = "'" if suffix == "csv" else ""
    assert list(found.name) == TEXTS + [guard + text for text in FORMULAS]
    assert list(found.x) == list(map(float, given["x"]))
    assert list(found.whole) == list(map(int, given["whole"]))
    assert list(map(str, found.mixed)) == given["mixed"]


def test_a_zero_in_a_mixed_column_stays():
    frame = pd.DataFrame({"kink_period_s": [200, 300], "phase": [0, "rise"]})
    results = inverting.invert(read_events(frame, defaults={"contrast": 3}), "step")
    assert set(results.to_table()["phase"]) == {"0", "rise"}


def test_a_name_that_xml_cannot_hold_is_escaped(tmp_path):
    output = tmp_path / "out.xlsx"
    assert main(["invert", "--name=a\uffff", "--kink-period=9s", *LOOP, "-o", str(output)]) == 0
    assert list(pd.read_excel(output).name) == [r"a\uffff"]


@pytest.fixture
def profile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "r,density\n" + "".join(f"{r},{20 - 19 * (r / 40) ** 4}\n" for r in range(41))
    for name in ("edge.csv", "edge.png", "out.partial.csv"):
        (tmp_path / name).write_text(text)
    return text


@pytest.mark.parametrize(
    ("command", "name", "flags"),
    [
        ("invert", "edge.csv", ["-o", "edge.csv"]),
        ("invert", "edge.png", ["--plot", "edge.png"]),
        ("invert", "out.partial.csv", ["-o", "out.csv"]),
        ("infer", "edge.csv", ["--samples", "./edge.csv"]),
    ],
)
def test_no_output_replaces_an_input(command, name, flags, profile, tmp_path, capsys):
    assert main([command, *SAUSAGE, "--tabulated", name, *flags]) == 2
    assert "is also an input" in capsys.readouterr().err
    assert (tmp_path / name).read_text() == profile


def test_repeated_profiles_add_and_other_repeats_are_noted(profile, capsys):
    flags = ["--profile=power", "--profile=sine", "--profile=power", "--radius=3Mm"]
    flags += ["--formula=x**3", "--formula=x**4", "--tabulated=edge.csv", "--tabulated=edge.png"]
    assert main(["invert", *SAUSAGE, *flags, "-o", "loops.csv"]) == 0
    expected = {"power", "sine", "formula", "formula 2", "tabulated", "tabulated 2"}
    assert set(pd.read_csv("loops.csv").profile.dropna()) == expected
    assert "--radius is given twice; 3Mm is used, and not 4Mm" in capsys.readouterr().err


@pytest.fixture
def hangup_not_ignored():
    """The command leaves an ignored SIGHUP ignored, as it is when the tests run under nohup."""
    inherited = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, inherited)


@pytest.mark.usefixtures("hangup_not_ignored")
@pytest.mark.parametrize(("fault", "status"), [("killed worker", 2), ("closed terminal", 130)])
def test_finished_events_outlast(fault, status, tmp_path, monkeypatch):
    solve, parent = inverting.invert_group, os.getpid()

    def failing(rows, **choices):
        if rows[0].name == "last":
            if fault == "killed worker":
                os.kill(os.getpid(), signal.SIGKILL)
            os.kill(parent, signal.SIGHUP)
        return solve(rows, **choices)

    monkeypatch.setattr(inverting, "invert_group", failing)
    monkeypatch.setattr(inverting, "in_groups", lambda rows: [[row] for row in rows])
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{name},200\n" for name in [*"abcdef", "last"])
    (tmp_path / "in.csv").write_text("name,kink_period_s\n" + rows)
    jobs = "-j2" if fault == "killed worker" else "-j1"
    assert main(["invert", "in.csv", *LOOP, jobs, "-o", "out.csv"]) == status
    kept = pd.read_csv("out.partial.csv").set_index("name").status
    assert (len(kept), kept["last"]) == (7, "interrupted")
    assert sum(kept == "solved") >= 5
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.partial.csv"]
