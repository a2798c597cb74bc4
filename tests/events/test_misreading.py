"""Tables in which a number could be taken for another."""

import io
import json
import random
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from flareseis import Event, InputError, read_events

VERSION_1 = Path(__file__).parent / "version_1"
KEYS = ["kink_period_s", "kink_damping_time_s", "length_km"]
WRITERS = {
    "spaces": lambda frame: frame.to_csv(sep=" "),
    "spaces, trimmed": lambda frame: frame.to_csv(sep=" ").lstrip(),
    "no index title": lambda frame: frame.to_csv(index_label=False),
    "commas": lambda frame: frame.to_csv(),
    "printed": lambda frame: frame.to_string(na_rep=""),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_an_index_and_blanks_never_shift_a_cell(read, writer):
    rng = random.Random(5)
    read_rightly = 0
    for _ in range(40):
        rows = [[rng.randrange(100, 999) + 0.5 for _ in KEYS] for _ in range(4)]
        for row in rng.sample(rows, rng.randint(0, 3)):
            row[rng.randrange(3)] = np.nan
        frame = pd.DataFrame(rows, columns=KEYS, index=rng.choice([range(4), [3, 7, 8, 20]]))
        try:
            table = read(WRITERS[writer](frame))
        except InputError:
            continue
        for found, row in zip(table.rows, rows, strict=True):
            if isinstance(found, Event):
                assert found == Event(found.name, **dict(zip(KEYS, row, strict=True)))
                read_rightly += 1
    assert read_rightly == 160 or writer not in ("spaces", "commas")


def test_a_space_in_a_name_does_not_stand_in_for_a_blank(read):
    table = read(
        "name    kink_period_s  length_Mm\nA       250            40\nloop 2                 50\n"
    )
    assert [event.name for event in table] == ["A"]
    assert "not under its title" in table.problems[0].message


def workbook_event(folder, title, value, number_format="General"):
    book = openpyxl.Workbook()
    book.active.append(["kink_period_s", title])
    book.active.append([20, value])
    book.active["B2"].number_format = number_format
    book.save(folder / "events.xlsx")
    return read_events(folder / "events.xlsx").rows[0]


@pytest.mark.parametrize(
    ("value", "number_format", "error"),
    [
        (0.1, "0.0%", 2),
        (10, '0"%"', 2),
        (10, r"0\%", 2),
        (10, '[Red]0.0" %";-0.0', 2),
        (10, "0_%", 10),
        (0.5, '0.0 "min"', 30),
        (10, '0 "approx"', 10),
        (3000, '0,"min"', 3000),
    ],
)
def test_number_formats(tmp_path, value, number_format, error):
    event = workbook_event(tmp_path, "kink_period_err_s", value, number_format)
    assert event.kink_period == (20, error)


def test_superscripts_made_by_formatting(tmp_path):
    def raised(text, script):
        return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript", sz=9), script))

    assert workbook_event(tmp_path, "length_km", raised("10", "3")).length == (1000, None)
    assert "not a number" in workbook_event(tmp_path, "length_km", raised("250", "1")).message
    spaced = raised("250", " ")
    spaced.append(TextBlock(InlineFont(b=True), "km"))
    assert workbook_event(tmp_path, "length", spaced).length == (250, None)
    density = workbook_event(tmp_path, raised("n_e, cm", "-3"), raised("2×10", "9"))
    assert density.electron_density == (2e9, None)


@pytest.mark.parametrize("sample", sorted(VERSION_1.glob("table*")), ids=lambda path: path.name)
def test_tables_of_the_first_release_give_the_same_events(sample):
    """records.json holds what release 0.1.0 read from each."""
    records = json.loads((VERSION_1 / "records.json").read_text(encoding="utf-8"))[sample.name]
    rows = read_events(sample).rows
    assert [event.to_record() for event in rows] == records
    assert rows == tuple(map(Event.from_record, records))


@pytest.mark.parametrize(
    ("table", "periods"),
    [
        ("P_kink (s),L (Mm)|1,270,210|2,366,|3,402,", None),
        ("P_kink (s),L (Mm)|17,270,210|12,366,|15,402,190", None),
        ("P_kink (s),L (Mm)|270,210,|366,330,|402,190,", [270, 366, 402]),
        ("name P_kink_s L_Mm|1 A 270 210|2 B 366", None),
        ("name P_kink_s L_Mm|loop A 270 210|B 366 330", [366]),
        ("P_kink_s L_Mm|17 270 210|12 366 330|15 402", None),
        ("P_kink_s L_Mm|1 270 210|2 366|3 402", None),
        ("P_kink_s L_Mm|0 270|1 366|2 402", None),
        ("P_kink_s L_Mm|270 210 5|366 330|202 190", [366, 202]),
    ],
)
def test_an_untitled_index_is_told_from_its_look_alikes(table, periods):
    """These are the examples in events/layout.py."""
    file = io.StringIO(table.replace("|", "\n"))
    if periods is None:
        with pytest.raises(InputError, match="give an index column a title"):
            read_events(file)
    else:
        assert [event.kink_period.value for event in read_events(file)] == periods
