import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from flareseis import Event, invert, parallel
from flareseis.cli.main import main

TABLE = "name,sausage_period_s,sausage_damping_time_s\n=1+1,4.3,43\nbad,x,43\n../耀\x1b,15,90\n"
FLAGS = ["--sausage-period", "4.3s", "--sausage-damping-time", "43s", "--profile", "step"]


@pytest.fixture(autouse=True)
def folder_with_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("events.csv").write_text(TABLE, encoding="utf-8")


def test_flags_give_the_same_as_python(capsys):
    assert main(["invert", *FLAGS, "--name", "burst", "--format", "json"]) == 0
    expected = invert(Event("burst", sausage_period="4.3 s", sausage_damping_time="43 s"), "step")
    assert json.loads(capsys.readouterr().out) == [expected.to_dict()]


def test_a_bad_row_costs_only_itself(capsys):
    assert main(["invert", "events.csv", "--profile", "step", "--format", "json"]) == 1
    out, err = capsys.readouterr()
    assert [event["status"] for event in json.loads(out)] == ["solved", "error", "solved"]
    assert "row 3, column 'sausage_period_s'" in err


def test_names_stay_text(capsys):
    main(["invert", "events.csv", "--profile", "step", "-o", "out.csv", "--plot", "figures"])
    with Path("out.csv").open(encoding="utf-8", newline="") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'=1+1", "bad", "../耀\x1b"]
    assert len(list(Path("figures").glob("*.png"))) == 2
    main(["invert", "events.csv", "--profile", "step"])
    assert "../耀\\x1b: solved" in capsys.readouterr().out


def test_one_figure_in_the_format_of_its_suffix():
    assert main(["invert", *FLAGS, "--plot", "curve.pdf"]) == 0
    assert Path("curve.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "give a table"),
        ("missing.csv", "cannot read"),
        ("--sausage-period 15", "--sausage-period: 15 has no unit"),
        ("--kink-period 9s --sheet a", "--sheet applies to a table only"),
        ("events.csv --name a", "not both"),
        ("events.csv --profile gauss", "invalid choice"),
        ("events.csv -o events.csv", "also an input"),
        ("events.csv -o link.csv", "also an input"),
        ("events.csv -o nowhere/out.csv", "no folder"),
        ("events.csv -o .", "is a folder"),
        ("events.csv --plot one.png", "needs a folder"),
        ("events.csv --plot events.csv", "--plot takes"),
        ("events.csv --jobs 0", "from 1 up"),
        ("events.csv --formula x^p", "needs --steepness-range"),
        ("events.csv --formula x^p --steepness-range 3", "LOW:HIGH"),
        ("events.csv --steepness-range 1:3", "--formula only"),
        ("events.csv --formula __import__('os')", "formula"),
        ("events.csv -o out.docx", "cannot tell the format"),
        ("events.csv -o out.xlsx --format csv", "does not suit"),
        ("events.csv --format xlsx", "needs a file"),
        ("--plot events.csv", "table before --plot"),
        ("--kink-period 9s -o a.png --plot a.png", "another output"),
    ],
)
def test_refusals_name_the_cause_and_keep_the_table(words, cause, capsys):
    Path("link.csv").symlink_to("events.csv")
    assert main(["invert", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, cause in err) == ("", True), err
    assert Path("events.csv").read_text(encoding="utf-8") == TABLE


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "flareseis", "invert", *FLAGS]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_terminal_without_the_letters(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["invert", *FLAGS, "--name", "é"]) == 0
    assert sys.stdout.buffer.getvalue().startswith(b"\\xe9: solved")


def test_progress_goes_to_a_log_as_lines(monkeypatch, capsys):
    assert list(parallel.with_progress([1, 2, 3], 3)) == [1, 2, 3]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(parallel, "LOG_INTERVAL_S", 0)
    assert list(parallel.with_progress([1, 2, 3], 3)) == [1, 2, 3]
    assert "2 of 3 events done" in capsys.readouterr().err


def test_a_formula_or_a_table_takes_the_place_of_a_profile(capsys):
    Path("mine.txt").write_text("".join(f"{r / 40} {10 - 9 * (r / 40) ** 3}\n" for r in range(41)))
    choices = (
        "--formula x^p --steepness 3",
        "--tabulated mine.txt",
        "--profile power --steepness 3",
    )
    contrasts = []
    for words in choices:
        assert main(["invert", *FLAGS[:4], *words.split(), "--format=json"]) == 0
        contrasts.append(json.loads(capsys.readouterr().out)[0]["solutions"][0]["contrast"])
    assert contrasts == pytest.approx(3 * contrasts[-1:], rel=1e-3)
    assert main(["invert", *FLAGS[:4], "--formula=x^p", "--steepness-range=2:9"]) == 0
    assert "event: curve" in capsys.readouterr().out


def test_results_do_not_depend_on_the_number_of_jobs():
    for jobs in ("1", "2"):
        main(["invert", "events.csv", "--profile=sine", "--jobs", jobs, "-o", f"{jobs}.json"])
    assert Path("1.json").read_bytes() == Path("2.json").read_bytes()


@pytest.mark.parametrize("command", ["", "invert", "mode"])
def test_help_has_examples(command, capsys):
    assert main([*command.split(), "--help"]) == 0
    assert f"examples:\n  flareseis {command}" in capsys.readouterr().out


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("flareseis 0.")
