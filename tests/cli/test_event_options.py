import argparse
import shlex
from pathlib import Path

import pytest

from flareseis import Event, InputError
from flareseis.cli.options import add_event_options, read_rows


@pytest.fixture(autouse=True)
def folder_with_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("loops.csv").write_text("name,P (s),a=b (arcsec),contrast\nA,240,50,\nB,300,60,5\n")


def rows(words):
    parser = argparse.ArgumentParser()
    parser.set_defaults(plot=None)
    add_event_options(parser)
    return list(read_rows(parser.parse_args(shlex.split(words))))


def test_flags_name_columns_and_fill_rows(capsys):
    words = "loops.csv --mode kink --column a=b=length --scale '700 km/arcsec' --contrast 3+-1"
    assert rows(words) == [
        Event("A", kink_period="240 s", length="35 Mm", contrast=(3, 1)),
        Event("B", kink_period="300 s", length="42 Mm", contrast=5),
    ]
    assert "contrast 3 ± 1 fills the rows that lack it: 1 of 2" in capsys.readouterr().err


def test_flags_give_one_event():
    [event] = rows(
        "--kink-period 14-17s --kink-damping-time undamped --length 9arcsec --distance 1AU"
    )
    assert event.to_record() == {
        "name": "event",
        "kink_period_lower_limit_s": 14,
        "kink_period_upper_limit_s": 17,
        "kink_damping_time_undamped": True,
        "length_km": pytest.approx(9 * 725.27094),
    }


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("loops.csv", "--mode kink or --mode sausage"),
        ("loops.csv --mode kink --contrast 0.5", "^--contrast: .*above 1"),
        ("loops.csv --column P", "TITLE=QUANTITY"),
        ("loops.csv --column P=length --column P=radius", "two meanings"),
        ("loops.csv --mode kink --scale 725", "the scale must be"),
        ("--kink-period 9s --mode kink", "--mode applies to a table only"),
    ],
)
def test_refusals(words, cause):
    with pytest.raises(InputError, match=cause):
        rows(words)
