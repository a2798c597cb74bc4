import datetime
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.layout import MAX_EVENTS
from flareseis.events.measurement import Measurement
from flareseis.events.read import read_events
from flareseis.io.grid import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

ROOT = Path(__file__).parents[2]
HEAD = "name,sausage_period_s,radius_km\n"
BODY = "Nançay,15.5 ± 1.5,4000\nb,4.3,\n"
CLEAN = HEAD + BODY
EVENTS = (
    Event("Nançay", sausage_period=Measurement(15.5, 1.5), radius=Measurement(4000)),
    Event("b", sausage_period=Measurement(4.3)),
)


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.append(["Our flares"])
    book.active.append(["name", "sausage_period_s", "sausage_period_err_s", "radius (Mm)"])
    return book


def saved(book, folder):
    book.save(folder / "events.xlsx")
    return folder / "events.xlsx"


SAME_TABLE = {
    "clean": CLEAN,
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "spaces": "name  sausage_period_s  radius_km\nNançay  15.5±1.5  4000\nb  4.3  --\n",
    "title": "Length, radius and period of our loops\n\n" + CLEAN,
    "comments": f'# length in km, radius in km, "so\n{HEAD},,\n"# a, b",,\n{BODY}# end',
    "commented header": "# " + CLEAN,
    "upper case": HEAD.upper() + BODY,
    "brackets": "Event, Sausage Period [sec], Loop radius (km)\n" + BODY,
    "row of units": "name,sausage_period,radius\n,(s),km\n" + BODY,
    "units in cells": "name,sausage_period,radius\nNançay,15.5 ± 1.5 s,4 Mm\nb,4300 ms,n/a",
    "cell unit wins": HEAD + "Nançay,15.5 ± 1.5,4 Mm\nb,4.3,NaN",
    "diameter": "name,sausage_period_s,diameter_Mm\nNançay,15.5 ± 1.5,8\nb,4.3,—",
    "radius and diameter": HEAD[:-1] + ",diameter_Mm\nNançay,15.5 ± 1.5,4000,8\nb,4.3,,",
    "error column": HEAD[:-1] + ",sausage_period_err_min\nNançay,15.5,4000,0.025\nb,4.3,,",
    "extra columns": HEAD[:-1] + ',radius_ref,n\nNançay,15.5 ± 1.5,4000,12,"x\ny"\nb,4.3,,,',
    "trailing commas": HEAD + BODY.replace("\n", ",\n"),
    "short row": CLEAN[:-2],
    "thousands": CLEAN.replace("4000", '"4,000"'),
    "total": CLEAN + "Total,19.8,4000\n",
    "two tables": HEAD + "Nançay,15.5 ± 1.5,4000\nname,radius_km,length_km,sausage_period_s\n"
    "b,,,4.3",
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_saved_forms_give_the_same_events(read, form):
    assert read(SAME_TABLE[form]).rows == EVENTS


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("cp1252", "read as cp1252"),
        ("title", "header is in row 3"),
        ("extra columns", "unused columns: 'radius_ref', 'n'"),
        ("short row", "row 3 has 2 cells"),
        ("thousands", "'4,000' is read with a thousands separator"),
        ("total", "row 4 ('Total') is skipped"),
    ],
)
def test_assumptions_are_noted(read, form, note):
    assert note in "\n".join(read(SAME_TABLE[form]).notes)


def test_clean_table_has_no_notes(read):
    assert read(CLEAN).notes == ()


def test_misspelt_column_gets_a_suggestion(read):
    (note,) = read("name,kink_period_s,Sausge period (s)\na,100,15").notes
    assert "did you mean 'sausage_period'" in note


def test_stated_encoding_and_stray_bytes(read):
    assert read((HEAD + "Петля,15,").encode("cp1251"), encoding="cp1251").rows[0].name == "Петля"
    assert read(CLEAN.encode() + b"Zo\xeb,15,").rows == (
        *EVENTS,
        Event("Zoë", sausage_period="15 s"),
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x,fast,4000", "row 2, column 'sausage_period_s': 'fast' is not a number"),
        ("x,-15,4000", "row 2, column 'sausage_period_s': the value must be positive"),
        ("x,15,4 mm", "row 2, column 'radius_km': 4e-06 km is outside"),
        ("x,2013-05-14,", "row 2, column 'sausage_period_s'"),
        ("x,15,5,4000", "row 2: 4 cells under a header of 3"),
        ("x,15,50,", "row 2: 4 cells under a header of 3"),
        ('x,"15,4000', "row 2: a quotation mark is not closed"),
    ],
)
def test_one_bad_row_spares_the_others(read, row, message):
    table = read(f"{HEAD}{row}\n{BODY}".replace("b,", '"b",'))
    assert table.events == list(EVENTS)
    assert table.problems == [table.rows[0]]
    assert table.rows[0].name == "x"
    assert table.rows[0].message.startswith(message)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (",100,", "an error but no value"),
        ("4000 +- 50,100,", "a different error"),
        ("4000,,4000", "not twice the radius"),
    ],
)
def test_columns_that_contradict_each_other(read, cells, cause):
    table = read(f"kink_period_s,radius_km,radius_err_km,diameter_km\n100,{cells}")
    assert cause in table.problems[0].message


def test_errors_of_a_diameter_are_halved(read):
    for errors in ("diameter_err_km\n100,8,800", "Diameter error (%)\n100,8,10"):
        assert read(f"kink_period_s,diameter_Mm,{errors}").events[0].radius == (4000, 400)


def test_header_may_scale_its_unit(read):
    [event] = read("kink_period_s,n_e (10¹⁰ cm⁻³)\n100,2.5")
    assert event.electron_density == (2.5e10, None)


@pytest.mark.parametrize(
    ("text", "decimal", "period"),
    [
        ("name;kink_period_s\na;1.250", None, None),
        ("name;kink_period_s\na;1,250", None, None),
        ('name,kink_period_s\na,"1,250"', None, None),
        ("name;kink_period_s\na;1.250\nb;1,5\nc;1.5", None, None),
        ("name,kink_period_s\na,1.250", None, 1.25),
        ("name;kink_period_s\na;1.250\nb;1,5", None, 1250),
        ("kink_period_s;length_km\n1,250;4.5e4\n1,5;", None, 1.25),
        ("name;kink_period_s\na;1.250", ",", 1250),
        ("name;kink_period_s\na;1.250", ".", 1.25),
    ],
)
def test_ambiguous_numbers_are_settled_or_refused(read, text, decimal, period):
    row = read(text, decimal=decimal).rows[0]
    if period is None:
        assert "could mean 1.25 or 1250" in row.message
    else:
        assert row.kink_period.value == period


def test_names_are_text_and_distinct(read):
    table = read(HEAD + '007,1,\n,2,\n007,3,\nNA,4,\n"#1",5,\n#2,6,')
    assert [event.name for event in table.events] == ["007", "row 3", "007 (row 4)", "NA", "#1"]
    assert "row 7 is skipped as a comment" in "\n".join(table.notes)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEAD, "no events"),
        ("a,b\n1,2", "no header"),
        ("name,length\na,40", "'length' has no unit"),
        ("length_km,length_err\n40000,5", "'length_err' has no unit"),
        ("name,kink_period_m\na,4", "write min"),
        ("name,length_2_km\na,4000", "not a unit"),
        ("kink_period_min,kink_period_max\n4,5", "minimum or minutes"),
        ("length_km,Length (Mm)\n40000,40", "columns 1 .* and 2 .* same quantity"),
        (b"\x89PNG\r\n\x00\x00\x01", "not a text table"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\xff\xfea", "not valid utf-16"),
        pytest.param("x" * (MAX_FILE_BYTES + 1), "limit of 20 MB", id="bytes"),
        pytest.param(HEAD + "a,1,\n" * (MAX_EVENTS + 1), "limit of 50,000 events", id="rows"),
        pytest.param(("," * 50_000 + "\n") * 90, "limit of 4,000,000 cells", id="cells"),
    ],
)
def test_faults_of_the_whole_file(read, content, cause):
    with pytest.raises(InputError, match=f"events.csv: .*{cause}"):
        read(content)


def test_unusable_path_or_option(read, tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_events(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="unknown encoding"):
        read(CLEAN, encoding="ansii")
    with pytest.raises(InputError, match="decimal mark"):
        read(CLEAN, decimal=";")


def test_workbook(book, tmp_path):
    book.active.append(["Nançay", 15.5, 1.5, 4])
    book.active.append(["b", "4,3", None, "#N/A"])
    book.active.append([datetime.date(2013, 5, 14), 4.125, 0.1])
    book.active["C5"].number_format = "0%"
    book.active.append(["date", datetime.date(2026, 3, 4)])
    book.active.append(["formula", 15, None, "=8/2"])
    book.create_sheet("Read me", 0).append(["Radius is the outer one"])
    table = read_events(saved(book, tmp_path), decimal=",")
    assert table.events == [*EVENTS, Event("2013-05-14", sausage_period="4.125 +- 0.4125 s")]
    assert "row 6, column 'sausage_period_s': '2026-03-04'" in table.problems[0].message
    assert "no saved result" in table.problems[1].message


def test_other_sheets_are_noted_and_can_be_chosen(book, tmp_path):
    book.active.append(["first", 15])
    book.copy_worksheet(book.active)["A3"] = "second"
    path = saved(book, tmp_path)
    assert "not 'Sheet Copy'" in read_events(path).notes[0]
    assert read_events(path, sheet="Sheet Copy").rows[0].name == "second"
    with pytest.raises(InputError, match="no sheet 'x'"):
        read_events(path, sheet="x")


def test_workbook_that_unpacks_large_is_refused(book, tmp_path):
    path = saved(book, tmp_path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(MAX_UNPACKED_BYTES))
    with pytest.raises(InputError, match="unpacks to more than"):
        read_events(path)


def test_damaged_tables_give_rows_or_an_input_error(read):
    rng = random.Random(2)
    for _ in range(400):
        text = list(CLEAN)
        for _ in range(3):
            text[rng.randrange(len(text))] = rng.choice('",;\t\n#.±e()%/^ 0\x00')
        try:
            table = read("".join(text))
        except InputError:
            continue
        assert table.rows
        assert all(re.match(r"row \d", row.message) for row in table.problems)


def test_table_of_published_events():
    table = read_events(ROOT / "config/events.csv")
    assert len(table.rows) == len(table.events) == 4
    assert table.events[2].kink_damping_time == (870, 162)
    assert table.events[2].radius == (1000, 180)


def test_example_in_the_manual(read):
    page = (ROOT / "docs/event-tables.md").read_text(encoding="utf-8")
    table = read(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    assert [event.length for event in table.rows] == [(40_000, None), (130_000, 6000)]
