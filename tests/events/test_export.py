import csv
import dataclasses
import io
import json
import pickle
import random

import astropy.units as u
import pytest

from flareseis import Event, read_events
from flareseis.events.event import FIELDS
from flareseis.events.measurement import Form, Measurement
from flareseis.events.table import BadRow, EventTable
from flareseis.quantities import MEASURABLE

SIZES = {"length": 1e4, "electron_density": 1e10, "mass_density": 1e-14, "scale_height": 1e4}


def random_measurement(rng, observable):
    x = SIZES.get(observable.name, 10) * rng.uniform(1, 10)
    forms = [
        Measurement(x),
        Measurement(x, 0),
        Measurement(x, x / 7),
        Measurement.asymmetric(x, x / 7, rng.choice([0, x / 9])),
        Measurement.between(x, 1.3 * x),
        Measurement.at_least(x),
        Measurement.at_most(x),
    ]
    if observable.is_damping_time:
        forms.append(Measurement.undamped())
    if observable.log_unit is not None:
        forms += [Measurement.with_dex(x, 0.2), Measurement.with_dex(x, 0.2, 0.1)]
    return rng.choice(forms)


@pytest.fixture(scope="module")
def table():
    rng = random.Random(1)
    events = [
        Event(
            f'loop {index}, "a"; b',
            extra={"Date": "2012-03-04", "flux": index + 0.5},
            **{
                key: random_measurement(rng, MEASURABLE[key])
                for key in rng.sample(list(MEASURABLE), 5)
            },
        )
        for index in range(80)
    ]
    assert {x.form for event in events for x in event.measurements.values()} == set(Form)
    return EventTable(tuple(events))


def test_records_read_back_through_strict_json(table):
    for event in table:
        assert (
            Event.from_record(json.loads(json.dumps(event.to_record(), allow_nan=False))) == event
        )


def test_records_read_back_as_csv(table):
    text = io.StringIO()
    writer = csv.DictWriter(text, ["name", *FIELDS])
    writer.writeheader()
    writer.writerows(event.to_record() for event in table)
    assert read_events(io.StringIO(text.getvalue())).rows == table.rows


@pytest.mark.parametrize("export", ["to_pandas", "to_table"])
def test_exports_read_back(table, export):
    back = read_events(getattr(table, export)())
    assert back.rows == table.rows
    assert [event.extra for event in back] == [event.extra for event in table]
    event = Event("a", kink_period="3 s", extra={"contrast": 5, "name": "other"})
    assert read_events(getattr(event, export)()).rows == (event,)


@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits", "votable"])
def test_astropy_files_read_back(table, kind, tmp_path):
    few = EventTable(table.rows[:20])
    few.to_table().write(tmp_path / "events.dat", format=kind)
    assert read_events(tmp_path / "events.dat").rows == few.rows


def test_a_frame_row_makes_an_event(table):
    rows = table.to_pandas().drop(columns=["Date", "flux"]).to_dict("records")
    assert [Event(**row) for row in rows] == table.events


def test_the_astropy_table_has_units():
    exported = Event(length="40 ± 2 Mm").to_table()
    assert exported["length_err"].quantity[0] == 2 * u.Mm


def test_unused_cells_travel_but_are_no_measurements(read):
    table = read("Date,kink_period_s,,Date\n012301,3,x,b\n2,bad,,c\n")
    event, bad = pickle.loads(pickle.dumps(table)).rows
    assert list(event.extra.items()) == [
        ("Date", "012301"),
        ("column 3", "x"),
        ("Date (column 4)", "b"),
    ]
    assert event.to_record() == {"name": "row 2", "kink_period_s": 3}
    assert dataclasses.replace(event, name="new").extra == event.extra
    name, _message = bad
    assert (name, bad.extra["Date"]) == ("row 3", "2")
    assert (len(table), list(table), table[0]) == (1, [event], event)


def test_printing_shows_units_and_keeps_text_as_text():
    event = Event("<b>\x1b", kink_damping_time=">25 min", extra={"<i>": "<script>"})
    table = EventTable((event, BadRow("<u>", "row 3: <a>")), ("<p>",))
    for shown in (event, table):
        assert "> 1500 s" in str(shown) and "> 1500 s" in repr(shown)
        assert "\x1b" not in str(shown)
        page = shown._repr_html_()
        assert "&gt; 1500 s" in page and "&lt;script&gt;" in page
        assert not any(f"<{tag}>" in page for tag in ("b", "i", "u", "a", "p", "script"))
    assert "1 event and 1 bad row" in str(table)
