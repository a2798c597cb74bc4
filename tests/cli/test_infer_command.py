import json
from pathlib import Path

import pandas as pd
import pytest

from flareseis import Event, infer
from flareseis.cli.main import main

TABLE = (
    "name,sausage_period_s,sausage_damping_time_s\n"
    "=$x^$,4.3 +- 0.4,43 +- 4\nbare,4.3,43\n../耀\x1b,15 +- 1,90 +- 9\n"
)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "events.csv").write_bytes(TABLE.encode())


def test_options_reach_the_library(capsys):
    command = (
        "infer --sausage-period 4.3s --sausage-damping-time 43s --profile step --format json "
        "--relative-error 5% --seed 7 --prior contrast=50:200:uniform"
    )
    assert main(command.split()) == 0
    event = Event(sausage_period="4.3 s", sausage_damping_time="43 s")
    priors = {"contrast": (50, 200, "uniform")}
    expected = infer(event, "step", seed=7, relative_error=0.05, priors=priors)
    assert json.loads(capsys.readouterr().out) == [expected.to_dict()]


def test_a_row_without_errors_costs_only_itself_and_names_stay_text(capsys):
    command = "infer events.csv --profile step -o out.csv --samples samples.csv --plot figures"
    assert main(command.split()) == 1
    assert "--relative-error" in capsys.readouterr().err
    summary, samples = pd.read_csv("out.csv"), pd.read_csv("samples.csv")
    assert dict(summary[["name", "status"]].values) == {
        "'=$x^$": "ok",
        "bare": "error",
        "../耀\x1b": "ok",
    }
    medians = summary[summary["parameter"] == "contrast"].set_index("name")["median"].to_dict()
    assert samples.groupby("name")["contrast"].median().to_dict() == pytest.approx(medians, 0.003)
    assert len(list(Path("figures").glob("*.png"))) == 2


def test_an_event_without_a_posterior_writes_no_samples_or_figure(capsys):
    command = "infer --kink-damping-time 250s --relative-error 0.1 --profile step"
    assert main([*command.split(), "--samples", "samples.csv", "--plot", "corner.png"]) == 0
    assert "No profile fits" in capsys.readouterr().out
    assert [path.name for path in Path().iterdir()] == ["events.csv"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--relative-error 10", "0.1 for 10 %"),
        ("--relative-error some", "like 0.1 or 10%"),
        ("--prior contrast=5", "NAME=LOW:HIGH"),
        ("--prior contrast=9:5", "low < high"),
        ("--prior mu=1:5 --prior mu=2:5", "twice"),
        ("--seed -1", "seed"),
        ("--samples events.csv", "also an input"),
        ("--samples nowhere/samples.csv", "no folder"),
    ],
)
def test_bad_options_stop_before_any_work(options, message, capsys):
    assert main(["infer", "events.csv", *options.split()]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert message in err
