"""Every way of writing the same series gives the same seconds and values."""

import io
import random

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import QTable
from astropy.time import Time
from astropy.timeseries import TimeSeries

from flareseis import InputError, fit
from flareseis.timeseries.read import Reading, as_table, read_series

SECONDS = 12.0 * np.arange(60)
VALUES = np.cos(SECONDS / 50) + np.random.default_rng(0).normal(0, 0.1, 60)
DATES = pd.Timestamp("2013-05-12 23:55") + pd.to_timedelta(SECONDS, "s")
MJD = 56424 + (86100 + SECONDS) / 86400


def read(source, values=None, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_series(as_table(source, values, None), Reading(**options))


def assert_is_the_series(observed, rows=slice(None)):
    series = observed.series
    np.testing.assert_allclose(
        series.times - series.start, SECONDS[rows] - SECONDS[rows][0], atol=1e-3
    )
    np.testing.assert_allclose(series.values, VALUES[rows], rtol=1e-6)


def text(columns, **options):
    return pd.DataFrame(columns | {"flux": VALUES}).to_csv(**options)


@pytest.mark.parametrize(
    ("columns", "start"),
    [
        ({"time_s": SECONDS}, "59"),
        ({"Time (min)": SECONDS / 60}, "59 s"),
        ({"t [h]": SECONDS / 3600}, 0.99 * u.min),
        ({"MJD": MJD}, "2013-05-12T23:55:59"),
        ({"JD": MJD + 2400000.5}, "MJD 56424.9972"),
        ({"BJD - 2454833": MJD - 54832.5}, 1592.4972),
        ({"time": DATES}, "23:55:59"),
        ({"utc": DATES.strftime("%Y-%m-%dT%H:%M:%S.%fZ")}, "2456425.4972 jd"),
        ({"when": DATES.strftime("%d-%b-%Y %H:%M:%S")}, Time("2013-05-12 23:55:59")),
        ({"UT": DATES.strftime("%H:%M:%S")}, "23:55:59"),
        ({"date": DATES.date, "time": DATES.time}, pd.Timestamp("2013-05-12 23:55:59")),
    ],
)
def test_times_and_the_start_in_every_form(columns, start):
    assert_is_the_series(read(text(columns)))
    assert_is_the_series(read(text(columns, sep="\t", index=False), start=start), slice(5, None))


@pytest.mark.parametrize(
    "given",
    [
        (SECONDS * u.s, VALUES * u.W),
        (Time(MJD, format="mjd"), list(VALUES)),
        (DATES.to_numpy(), VALUES),
        (pd.Series(VALUES, DATES),),
        (pd.Series(VALUES, DATES.tz_localize("Asia/Tokyo")),),
        (pd.Series(VALUES, DATES - DATES[0]),),
        (pd.DataFrame({"xrsa": 0 * VALUES, "xrsb": VALUES}, DATES),),
        (
            TimeSeries(
                time=Time(Time(DATES).unix, format="unix"),
                data={"flux": VALUES, "quality": 0 * VALUES},
            ),
        ),
    ],
)
def test_series_in_memory(given):
    assert_is_the_series(read(*given))


@pytest.mark.parametrize(
    "form", ["ascii.ecsv", "fits", "votable", "ascii.ipac", "ascii.html", "ascii.latex"]
)
def test_the_formats_of_event_tables(form, tmp_path):
    QTable({"time": SECONDS * u.s, "rate": VALUES}).write(tmp_path / "series", format=form)
    assert_is_the_series(read(tmp_path / "series", time_unit="s"))


def test_a_goes_file_opens_as_it_is(tmp_path):
    flux = np.column_stack([np.append(VALUES[:-1], -99999), -VALUES])
    columns = [
        fits.Column("TIME", "60D", unit="s", array=[SECONDS]),
        fits.Column("FLUX", "120D", dim="(2,60)", array=[flux]),
    ]
    header = fits.Header({"TELESCOP": "GOES 15", "DATE-OBS": "12/05/2013"})
    fits.HDUList([fits.PrimaryHDU(header=header), fits.BinTableHDU.from_columns(columns)]).writeto(
        tmp_path / "go.fits"
    )
    observed = read(tmp_path / "go.fits", start="2013-05-12T00:00:59")
    assert_is_the_series(observed, slice(5, -1))
    assert "1–8 Å" in observed.notes[0]


def test_gaps_order_repeats_and_errors():
    table = pd.DataFrame({"time_s": SECONDS, "flux": VALUES, "flux_err": 1 + (SECONDS > 400)})
    table.loc[7, "flux"] = np.nan
    observed = read(pd.concat([table, table[:1]]).sample(frac=1, random_state=0))
    assert_is_the_series(observed, np.arange(60) != 7)
    assert observed.series.errors[-1] == 2 * observed.series.errors[1]
    assert len(observed.notes) == 4


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (text({"time": SECONDS}), {}, "have no unit"),
        (text({"time_s": SECONDS}), {"time_unit": "min"}, "is in 's'"),
        (text({"time": SECONDS}), {"time_unit": "km"}, "not a unit of time"),
        (text({"time_s": SECONDS}), {"start": "2013-05-12"}, "has no dates"),
        (text({"time_s": SECONDS}), {"start": "soon"}, "not a time"),
        (text({"time_s": SECONDS}), {"start": 900}, "runs from 0 s to 708 s"),
        (text({"time_s": SECONDS}), {"end": 100}, "needs 24 points"),
        (text({"time_s": SECONDS}), {"value": "counts"}, "no column 'counts'"),
        (text({"time_s": SECONDS}).replace("flux", "a,b"), {}, "--value"),
        (text({"time": DATES}), {"start": 5}, "has no unit"),
        ("time_s,flux\n" + "1,2\n" * 200_001, {}, "limit of 200,000 rows"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(source, options, cause):
    with pytest.raises(InputError, match=cause):
        fit(io.StringIO(source), **options)


def test_damaged_series_raise_only_input_errors():
    draw, outcomes = random.Random(0), set()
    for source in [text({"time": DATES}), text({"MJD": MJD}), text({"UT": DATES.time})] * 40:
        place = draw.randrange(len(source) // draw.choice([1, 40]))
        damage = draw.choice(["", ",", "\n", "9", "e9", "-", ":", "nan", "x"])
        try:
            observed = read(source[:place] + damage + source[place + draw.randrange(5) :])
            outcomes.add(bool(observed.clock.shown(observed.series.end)))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
