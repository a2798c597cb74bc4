"""Every way of writing the same series gives the same seconds and values."""

import gzip
import io
import random

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.table import QTable, Table
from astropy.time import Time, TimeDelta
from astropy.timeseries import TimeSeries

from flareseis import InputError, fit
from flareseis.timeseries.read import Reading, as_table, read_series

SECONDS = 12.0 * np.arange(60)
VALUES = np.cos(SECONDS / 50) + np.random.default_rng(0).normal(0, 0.1, 60)
DATES = pd.Timestamp("2013-05-12 23:55") + pd.to_timedelta(SECONDS, "s")
MJD = 56424 + (86100 + SECONDS) / 86400
TAI_LEAD = pd.Timedelta(seconds=35)  # over UTC in 2013
MINUTES_AND_SECONDS = DATES.strftime("%M:%S")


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
        ({"Time (s since MJD 56424)": 86100 + SECONDS}, "23:55:59"),
        ({"Time since MJD 56424 [min]": 1435 + SECONDS / 60}, "MJD 56424.9972"),
        ({"Time [s] (MJD 56424)": 86100 + SECONDS}, "23:55:59"),
        ({"seconds since 2013-05-12 23:55": SECONDS}, "2013-05-12 23:55:59 UTC"),
        ({"time_s_after_1970-01-01": 1368402900 + SECONDS}, "12-May-13 23:55:59"),
        ({"time": DATES.strftime("%Y-%m-%d %H:%M:%S UTC")}, "2013.05.12_23:56:34_TAI"),
        ({"time": DATES.strftime("%d-%b-%y %H:%M:%S")}, "2013-05-13T08:55:59+09:00"),
        ({"T_REC": (DATES + TAI_LEAD).strftime("%Y.%m.%d_%H:%M:%S_TAI")}, "23:56:00"),
        ({"Time (TAI)": DATES + TAI_LEAD}, Time("2013-05-12 23:56").tt),
        ({"Time (BJD - 2457000, days)": 1330 + SECONDS / 86400}, "BTJD 1330.0006"),
        ({"time": [f"BTJD {1330 + x / 86400}" for x in SECONDS]}, "BJD 2458330.0006"),
        ({"time_d": 1330 + SECONDS / 86400}, "BTJD 1330.0006"),
        ({"time_min": SECONDS / 60}, TimeDelta(59 * u.s)),
        ({"Time (min:s)": MINUTES_AND_SECONDS}, "55:59"),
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
        (TimeDelta(SECONDS * u.s), VALUES),
        (QTable({"time": TimeDelta(SECONDS / 86400, format="jd"), "flux": VALUES}),),
        (Table({"time": SECONDS.astype("timedelta64[s]"), "flux": VALUES}),),
        (TimeSeries(time=Time(DATES).tdb, data={"pdcsap_flux": -VALUES, "flux": VALUES}),),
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


@pytest.mark.parametrize(
    "times", [DATES, DATES.time, Time(DATES)], ids=["dates", "times of day", "Time"]
)
@pytest.mark.parametrize(
    ("window", "rows"),
    [
        ({"start": "00:01:00"}, slice(30, None)),
        ({"end": "00:01:00"}, slice(31)),
        ({"start": "23:58:24", "end": "00:03:00"}, slice(17, 41)),
        ({"start": "23:00", "end": "01:00"}, slice(None)),
    ],
)
def test_a_window_through_midnight(times, window, rows):
    assert_is_the_series(read(times, VALUES, **window), rows)


def test_a_time_of_day_in_a_file_that_starts_just_before_its_day():
    dates = pd.date_range("2013-05-11 23:59:58", "2013-05-12 23:59", freq="min")
    values = np.cos(np.arange(len(dates)))
    assert len(read(dates, values, end="23:59:59").series) == len(dates)
    assert len(read(dates, values, start="00:00", end="00:30").series) == 30
    with pytest.raises(InputError, match="no point lies between"):
        read(dates, values, start="20:00", end="19:00")


@pytest.mark.parametrize("form", [None, "ascii.ecsv", "fits"])
@pytest.mark.parametrize(
    "dates",
    [Time(DATES).tt, Time(DATES).tai, Time(Time(DATES).cxcsec, format="cxcsec")],
    ids=["TT", "TAI", "cxcsec"],
)
def test_other_time_scales_are_shown_in_utc(dates, form, tmp_path):
    source = QTable({"time": dates, "flux": VALUES})
    if form:
        source.write(tmp_path / "series", format=form)
    observed = read(tmp_path / "series" if form else source, start="23:56:00")
    assert_is_the_series(observed, slice(5, None))
    assert observed.clock.shown(observed.series.start) == "2013-05-12T23:56:00"


@pytest.mark.parametrize("form", ["2015-06-30T{}", "30-Jun-15 {}", "{}"])
def test_a_leap_second_is_counted(form):
    before = [form.format(f"23:59:{second}") for second in range(31, 61)]
    next_day = form.replace("06-30", "07-01").replace("30-Jun", "01-Jul")
    times = before + [next_day.format(f"00:00:{second:02}") for second in range(30)]
    assert read(times, VALUES).series.times.tolist() == list(range(86371, 86431))


def test_a_leap_second_between_two_rows_is_counted_and_shown():
    observed = read(pd.date_range("2016-12-31 23:55", periods=60, freq="12s"), VALUES)
    assert observed.series.duration == 59 * 12 + 1
    assert observed.clock.shown(86400) == "2016-12-31T23:59:60"
    assert observed.clock.shown(observed.series.end) == "2017-01-01T00:06:48"


@pytest.mark.parametrize(
    ("header", "first"),
    [
        ({"MJDREF": 56424, "TIMEZERO": 86100}, 0),
        ({"MJDREFI": 56424, "MJDREFF": 0.5, "TIMESYS": "TT"}, 42900 + 67.184),
        ({"JDREF": 2456424.5, "TIMEZERI": 86000, "TIMEZERF": 0.5, "TIMEUNIT": "s"}, 99.5),
        ({"DATEREF": "2012-05-12T23:55:00"}, 365 * 86400 + 1),  # and the leap second of 2012
    ],
)
def test_a_fits_header_dates_the_times(header, first, tmp_path):
    Table({"TIME": first + SECONDS, "RATE": VALUES}, meta=header).write(tmp_path / "lc.fits")
    observed = read(tmp_path / "lc.fits", start=first + 59)
    assert_is_the_series(observed, slice(5, None))
    assert observed.clock.shown(observed.series.start) == "2013-05-12T23:56:00"


def test_two_fields_are_hours_and_minutes_unless_the_unit_says_otherwise():
    source = text({"time": [f"{x // 60:02.0f}:{x % 60:02.0f}" for x in SECONDS]})
    for unit in ("min", "s"):
        assert_is_the_series(read(source, time_unit=unit, start="01:00"), slice(5, None))
    guessed, told = read(source), read(source, time_unit="h")
    assert guessed.series.cadence == told.series.cadence == 12 * 60
    assert "hours and minutes" in guessed.notes[0]
    assert not told.notes


def test_dates_with_their_scale_in_a_table_split_at_spaces():
    rows = [f"{date} UTC {value}" for date, value in zip(DATES, VALUES, strict=True)]
    assert_is_the_series(read("\n".join(["date time flux", *rows])))


def long_table(title, bands):
    parts = [{"time": DATES, title: band, "flux": sign * VALUES} for band, sign in bands.items()]
    return pd.concat(map(pd.DataFrame, parts)).sort_values("time").reset_index(drop=True)


@pytest.mark.parametrize("title", ["energy", "detector"])
def test_rows_of_different_bands_are_never_averaged(title):
    table = long_table(title, {"3-6 keV": -1, "6-12 keV": 1})
    for name in ("6-12 keV", "6 – 12keV", "6—12", "6 to 12 KEV", "flux, 6-12 keV"):
        assert_is_the_series(read(table, value=name))
    for name in (None, "flux", "12-25 keV"):
        with pytest.raises(InputError, match="'3-6 keV', '6-12 keV'; name one with --value"):
            read(table, value=name)


def test_bands_that_take_turns_are_told_apart_by_their_title():
    table = long_table("wavelength", {171: 1, 193: -1})
    table.loc[table["wavelength"] == 193, "time"] += pd.Timedelta(seconds=6)
    assert_is_the_series(read(table, value="171"))


@pytest.mark.parametrize(
    ("title", "good", "bad"),
    [("quality", 0, 8), ("flux_flag", False, True), ("Flags", "", "spike"), ("SAP_QUALITY", 0, 1)],
)
def test_flagged_rows_are_left_out(title, good, bad):
    is_bad = np.arange(60) // 5 == 3
    columns = {"time_s": SECONDS, title: np.where(is_bad, bad, good), "other_flag": ~is_bad}
    for source in (text(columns), pd.DataFrame(columns | {"flux": VALUES})):
        observed = read(source)
        assert_is_the_series(observed, ~is_bad)
        assert "Flagged rows are left out: 5." in observed.notes


def test_rows_are_kept_if_nearly_all_are_flagged():
    observed = read(text({"time_s": SECONDS, "flag": 16 * (SECONDS > 20)}))
    assert_is_the_series(observed)
    assert "Nearly all rows are flagged in 'flag' (58 of 60)" in observed.warnings[0]


@pytest.mark.parametrize(
    ("fill", "comment"),
    [(-9999, ""), (-999.9, ""), (-1e31, ""), (1e200, ""), (-2, "# Missing data: -2.00e+00\n")],
)
def test_fill_values_are_left_out(fill, comment):
    is_fill = np.arange(60) // 4 == 3
    table = pd.DataFrame({"time_s": SECONDS, "flux": np.where(is_fill, fill, VALUES)})
    declared = Table.from_pandas(table)
    declared["flux"].meta["_FillValue"] = fill
    for source in (comment + table.to_csv(index=False), declared):
        observed = read(source)
        assert_is_the_series(observed, ~is_fill)
        assert observed.notes == ["Rows with a fill value are left out: 4."]


def test_a_customary_fill_value_among_the_others_is_a_measurement():
    displacement = np.round(2000 * VALUES)
    displacement[np.argmin(np.abs(displacement + 999))] = -999
    assert len(read(SECONDS * u.s, displacement).series) == 60


def test_counts_in_bins_of_different_lengths_become_rates():
    exposure = np.where(SECONDS < 300, 12.0, 3.0)
    table = {"time_s": SECONDS, "exposure": exposure}
    assert_is_the_series(read(pd.DataFrame(table | {"counts": VALUES * exposure})))
    assert_is_the_series(read(pd.DataFrame(table | {"counts (ct/s)": VALUES})))


def test_rows_without_a_time_do_not_decide_whether_errors_are_used():
    table = pd.DataFrame({"time_s": SECONDS, "flux": VALUES, "flux_err": 1 + (SECONDS > 400)})
    whole, window = (read(table.reindex(range(200)), end=end) for end in (None, 600))
    assert whole.series.errors[-1] == window.series.errors[-1] == 2 * window.series.errors[0]
    assert whole.notes == [
        *window.notes,
        "Rows that lack a time, a value or an error are left out: 140.",
    ]


def test_a_series_in_which_nothing_can_be_found_says_why():
    constant = fit(SECONDS, np.full(60, 3.0), time_unit="s")
    assert (constant.status, "constant" in constant.warnings[0]) == ("none", True)
    assert "too coarse" in read(SECONDS // 24 * 24, VALUES, time_unit="s").warnings[0]
    with pytest.raises(InputError, match="too coarse to order the points: 60 rows share 12 times"):
        fit(DATES.strftime("%H:%M"), VALUES)


@pytest.mark.parametrize("exponent", [200, -200, 307])
def test_values_whose_squares_would_overflow_are_rescaled(exponent):
    observed = read(SECONDS * u.s, 10.0**exponent * VALUES)
    taken_out = int(observed.label.removeprefix("value (1e").removesuffix(")"))
    np.testing.assert_allclose(observed.series.values, VALUES * 10.0 ** (exponent - taken_out))
    assert abs(exponent - taken_out) <= 1


def test_a_packed_file_is_limited_by_its_unpacked_size():
    packed = gzip.compress(text({"time_s": SECONDS}).encode())
    assert_is_the_series(read(io.BytesIO(packed)))
    for content, cause in [
        (packed[:-20], "cannot read the file"),
        (gzip.compress(packed), "packed twice"),
        (gzip.compress(bytes(20_000_001), 1), "unpacked file is past the limit of 20 MB"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(io.BytesIO(content))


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
        (text({"time since MJD 56424": SECONDS}), {}, "have no unit"),
        (text({"time_s": SECONDS}), {"time_unit": "min"}, "is in 's'"),
        (text({"time": SECONDS}), {"time_unit": "km"}, "not a unit of time"),
        (text({"time_s": SECONDS}), {"start": "2013-05-12"}, "has no dates"),
        (text({"time_s": SECONDS}), {"start": "soon"}, "not a time"),
        (text({"time_s": SECONDS}), {"start": 900}, "runs from 0 s to 708 s"),
        (text({"time_s": SECONDS}), {"end": 100}, "needs 24 points"),
        (text({"time_s": SECONDS}), {"value": "counts"}, "no column 'counts'"),
        (text({"time_s": SECONDS}).replace("flux", "a,b"), {}, "--value"),
        (text({"time": DATES}), {"start": "00:10"}, "no point lies between"),
        (text({"time_s": 1e200 * SECONDS}), {}, "which no series can"),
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
