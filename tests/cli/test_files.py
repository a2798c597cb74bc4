"""Output is never lost, and is what its suffix says."""

import csv
import importlib
import json
import os
import stat
from pathlib import Path

import openpyxl
import pytest
from astropy.table import Table

from flareseis.cli.main import main
from flareseis.io.write import Writer

NAME = r"=1+1 & $x_1$ \input{a}"
TABLE = (
    "name,kink_period_s,length_Mm,contrast,Date,status\n"
    f"{NAME},240,26,3,2012-03-04,=good\nslow,340,4,2,2013-01-01,\nopen,240,26,,,\n"
)
INVERT = ["invert", "events.csv", "--profile=step", "--jobs=1"]
EARLIER = "earlier results"


@pytest.fixture(autouse=True)
def folder_with_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("events.csv").write_text(TABLE)


def files():
    return sorted(str(path) for path in Path().rglob("*") if path.is_file())


def test_csv_has_unused_columns_bounds_and_warnings():
    assert main([*INVERT, "-o", "out.csv"]) == 0
    with Path("out.csv").open(newline="") as file:
        first, slow, open_ended = csv.DictReader(file)
    assert (first["Date"], first["status"], first["input status"]) == (
        "2012-03-04",
        "solved",
        "'=good",
    )
    assert (first["warnings"], slow["loop_warnings"]) == ("", "v_Ai far below coronal values")
    assert "slow mode" in slow["warnings"]
    speeds = (float(open_ended[f"alfven_speed_km_s_{end}"]) for end in ("min", "max"))
    assert next(speeds) < float(first["alfven_speed_km_s"]) < next(speeds)


def test_json_has_unused_columns(capsys):
    assert main([*INVERT, "--format=json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["extra"] == {
        "Date": "2012-03-04",
        "status": "=good",
    }


def test_a_workbook_keeps_text_as_text():
    assert main([*INVERT, "-o", "out.xlsx"]) == 0
    titles, first, *_ = openpyxl.load_workbook("out.xlsx").active.iter_rows()
    cells = {title.value: cell for title, cell in zip(titles, first, strict=False)}
    assert (cells["name"].value, cells["name"].data_type) == (NAME, "s")
    assert cells["alfven_speed_km_s"].value == pytest.approx(176.9, rel=1e-3)


def test_ecsv_has_units():
    assert main([*INVERT, "-o", "out.ecsv"]) == 0
    table = Table.read("out.ecsv")
    assert table["name"][0] == NAME
    assert table["alfven_speed_km_s"].quantity[0].to_value("m/s") == pytest.approx(
        176.9e3, rel=1e-3
    )
    assert table["alfven_speed_km_s"].mask.tolist() == [False, False, True]


def test_latex_is_escaped_and_carries_the_warnings():
    assert main([*INVERT, "-o", "out.tex"]) == 0
    printed = [line for line in Path("out.tex").read_text().splitlines() if line[:1] != "%"]
    assert printed[3].startswith(r"=1+1 \& \$x\_1\$ \textbackslash{}input\{a\} & solved")
    assert len({line.replace(r"\&", "").count("&") for line in printed[2:6]}) == 1
    assert "$176.9$" in printed[3]
    assert printed[-1].startswith("Warning (slow)")


@pytest.mark.parametrize("failing", ["output", "samples"])
def test_a_full_disk_leaves_the_earlier_files_whole_and_matching(failing, monkeypatch, capsys):
    def full(*given):
        given[-1].write_text("half")
        raise OSError(28, "No space left on device")

    for name in ("out.csv", "samples.csv", "corner.png"):
        Path(name).write_text(EARLIER)
    if failing == "output":
        monkeypatch.setattr(Writer, "write", lambda _, pieces, path: full(list(pieces), path))
    else:
        monkeypatch.setattr("flareseis.cli.batch.write_samples", full)
    event = ["--kink-period=240 +- 6 s", "--length=26Mm", "--contrast=3", "--profile=step"]
    assert (
        main(["infer", *event, "-o", "out.csv", "--samples=samples.csv", "--plot=corner.png"]) == 2
    )
    assert "No space left on device; earlier files are unchanged" in capsys.readouterr().err
    assert files() == ["corner.png", "events.csv", "out.csv", "samples.csv"]
    assert {Path(name).read_text() for name in files()} == {EARLIER, TABLE}


def test_errors_alone_replace_nothing(capsys):
    Path("out.csv").write_text(EARLIER)
    assert main(["infer", "events.csv", "--jobs=1", "-o", "out.csv"]) == 1
    assert Path("out.csv").read_text() == EARLIER
    assert "left as it was" in capsys.readouterr().err


@pytest.mark.parametrize("finished", [0, 2])
def test_ctrl_c_keeps_the_finished_events_apart(finished, monkeypatch, capsys):
    module = importlib.import_module("flareseis.seismology.inversion.invert")
    calls, invert_group = [], module.invert_group

    def interrupted(rows, **options):
        if len(calls) == finished:
            raise KeyboardInterrupt
        calls.append(rows)
        return invert_group(rows, **options)

    Path("out.json").write_text(EARLIER)
    monkeypatch.setattr(module, "invert_group", interrupted)
    assert main([*INVERT, "-o", "out.json"]) == 130
    assert Path("out.json").read_text() == EARLIER
    assert capsys.readouterr().err.endswith("flareseis: interrupted\n")
    assert files() == ["events.csv", "out.json", *["out.partial.json"] * bool(finished)]
    if finished:
        kept = json.loads(Path("out.partial.json").read_bytes())
        assert [event["status"] for event in kept] == ["solved", "solved", "interrupted"]


def test_a_link_a_mode_and_a_device_survive():
    Path("real.csv").touch(0o640)
    Path("link.csv").symlink_to("real.csv")
    assert main([*INVERT, "-o", "link.csv"]) == main([*INVERT, "-o", os.devnull]) == 0
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").read_text().startswith("name,")
    assert stat.S_IMODE(Path("real.csv").stat().st_mode) == 0o640
    assert Path(os.devnull).is_char_device()
