"""Small files in each instrument's layout, and the real ones that sunpy ships."""

import gzip
import io
import json
import random
import re
import shlex
import struct
import subprocess
import sys
import zlib
from importlib.util import find_spec
from pathlib import Path

import h5netcdf
import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import Table
from astropy.utils import iers

from flareseis import InputError, fit
from flareseis.timeseries.read import Reading, as_table, read_series

REAL = Path(find_spec("sunpy").origin).parent / "data/test"
ROWS = np.arange(60)
SECONDS = 4.0 * ROWS  # after 10:00 on 4 March 2021
VALUES = np.round(100 + 20 * np.cos(ROWS / 2))
IS_BAD = ROWS // 5 == 3
ALL = np.ones(60, bool)


@pytest.fixture(autouse=True)
def offline():
    """For the tests' own calls of sunpy. The last test shows that flareseis needs no such help."""
    with iers.conf.set_temp("auto_download", False):
        yield


def read(source, **options):
    source = io.BytesIO(source) if isinstance(source, bytes) else source
    return read_series(as_table(source, None, None), Reading(**options))


def as_bytes(extensions):
    fits.HDUList(extensions).writeto(file := io.BytesIO(), output_verify="ignore")
    return file.getvalue()


def fits_file(header, *tables, image=None, **named):
    extensions = [fits.PrimaryHDU(image, fits.Header(header))]
    for name, table in [*(("", table) for table in tables), *named.items()]:
        extensions.append(fits.table_to_hdu(Table(table, meta={"EXTNAME": name})))
    return as_bytes(extensions)


def goes_netcdf(prefix="xrs", fill=-9999, rows=60):
    with h5netcdf.File(file := io.BytesIO(), "w") as dataset:
        dataset.attrs.update(id="made up", summary="XRS")
        dataset.dimensions = {"time": rows}
        for name, values in {
            "time": np.where(ROWS == 15, -9999, 668_124_000 + SECONDS),
            f"{prefix}a_flux": -VALUES,
            f"{prefix}b_flux": np.where(ROWS // 2 == 8, fill, VALUES),
            f"{prefix}a_flags": 1 * ~IS_BAD,
            f"{prefix}b_flags": 4 * (ROWS // 2 == 9),
        }.items():
            dataset.create_variable(name, ("time",), float, compression="gzip")[:60] = values
        dataset["time"].attrs["units"] = "seconds since 2000-01-01 12:00:00"
    return file.getvalue()


def goes_fits(day="04/03/2021", first=36000):
    flux = np.column_stack([np.where(IS_BAD, -99999, VALUES), -VALUES])
    header = {"TELESCOP": "GOES 15", "DATE-OBS": day}
    return fits_file(header, {"TIME": [first + SECONDS], "FLUX": [flux]})


def gbm():
    """One channel to a band, each 1 keV wide. The bins shorten."""
    lows, exposure = np.array([5.0, 20, 30, 60, 200, 400, 900]), np.where(ROWS < 30, 4.0, 1.0)
    spectrum = {
        "COUNTS": np.outer(VALUES * exposure, [2, 1, 2, 2, 2, 2, 2]),
        "EXPOSURE": exposure,
        "QUALITY": 1 * IS_BAD,
        "TIME": 636_544_805 + SECONDS,  # since 2001, with five leap seconds
    }
    bounds = {"E_MIN": lows, "E_MAX": lows + 1}
    return fits_file({"INSTRUME": "GBM"}, EBOUNDS=bounds, SPECTRUM=spectrum)


def rhessi():
    """From 32 to 47, the stored byte n stands for the rate 4 n - 80."""
    stored = np.full((60, 9), 7, np.uint8)
    stored[:, 1] = VALUES // 8 + 22
    stored[15:17] = 0
    flags = np.column_stack([ROWS, IS_BAD & (ROWS >= 17)])
    return fits_file(
        {"TELESCOP": "HESSI"},
        *[{"VERSION": [0]}] * 4,
        {"UT_REF": [1_330_855_200.0], "TIME_INTV": [4.0]},
        HSI_OBSSUMMRATEDATA={"COUNTRATE": stored},
        HSI_OBSSUMMFLAGINFO={"FLAG_IDS": [["FLARE_FLAG", "ECLIPSE_FLAG"]]},
        HSI_OBSSUMMFLAGDATA={"FLAGS": flags},
    )


def lyra():
    channels = {f"CHANNEL{n}": VALUES * (1 if n == 3 else 2) for n in (1, 2, 3, 4)}
    table = Table({"TIME": 36000 + SECONDS, **channels, "WARNING": ["40000"] * 60})
    table["TIME"].unit = "s"
    return fits_file({"INSTRUME": "LYRA", "DATE-OBS": "2021-03-04T00:00:00"}, table)


def norh():
    header = {"ORIGIN": "NOBEYAMA RADIO OBS", "DATE-OBS": "2021-03-04"}
    return fits_file(header | {"CRVAL1": "10:00:00.000", "CDELT1": 4.0}, image=VALUES)


def eve_esp():
    columns = {"QD": VALUES, "CH_18": -VALUES, "YEAR": [2021] * 60, "DOY": [63] * 60}
    header = {"INSTRUME": "   EVE_ESP", "T_OBS": "2021-03-04T10:00:00"}
    return fits_file(header, columns | {"SOD": 36000 + SECONDS})


def stix():
    widths = np.where(ROWS < 30, 4, 1)
    counts = np.outer(VALUES * widths, [2, 1])
    columns = {"time": 100 * SECONDS, "timedel": 100 * widths, "counts": counts}
    data = Table(columns, units={"time": "cs", "timedel": "cs"})
    header = {"INSTRUME": "STIX", "DATE-BEG": "2021-03-04T10:00:00"}
    return fits_file(header, DATA=data, ENERGIES={"e_low": [4.0, 10], "e_high": [10.0, 15]})


def noaa_json():
    dates = pd.Timestamp("2021-03-04 10:00") + pd.to_timedelta(SECONDS, "s")
    records = [
        {"time_tag": f"{date.isoformat()}Z", "satellite": 16, "flux": flux, "energy": band}
        for date, value in zip(dates, np.where(IS_BAD, 0, VALUES), strict=True)
        for band, flux in (("0.05-0.4nm", -value), ("0.1-0.8nm", value))
    ]
    return json.dumps(records).encode()


def idl_save(is_packed=False, **arrays):
    """A record of type 2 for each array of doubles, and one of type 6 to end the file."""
    content = b"SR\0" + bytes([6 if is_packed else 4])
    for name, array in arrays.items():
        body = struct.pack(">i", len(name)) + name.upper().encode() + bytes(-len(name) % 4)
        body += struct.pack(">10i", 5, 4, 8, 8, array.nbytes, array.size, array.ndim, 0, 0, 8)
        body += struct.pack(">9i", *(*array.shape[::-1], *[1] * 8)[:8], 7)
        body += array.astype(">f8").tobytes()
        body = zlib.compress(body, 1) if is_packed else body
        content += struct.pack(">4i", 2, len(content) + 16 + len(body), 0, 0) + body
    return content + struct.pack(">4i", 6, 0, 0, 0)


LAYOUTS = {
    "GOES-R": (goes_netcdf, None, VALUES, ~IS_BAD),
    "GOES 15": (lambda: goes_netcdf("", -99999), "1-8 A", VALUES, ~IS_BAD),
    "GOES FITS": (goes_fits, None, VALUES, ~IS_BAD),
    "GOES FITS by title": (goes_fits, "FLUX 2", -VALUES, ALL),
    "GOES FITS by number": (goes_fits, 3, -VALUES, ALL),
    "NOAA": (noaa_json, None, VALUES, ~IS_BAD),
    "NOAA's short channel": (noaa_json, "0.5–4 Å", -VALUES, ~IS_BAD),
    "GBM": (gbm, "15 – 25 keV", VALUES, ~IS_BAD),
    "RHESSI": (rhessi, "6-12keV", 4 * (VALUES // 8 + 22) - 80, ~IS_BAD),
    "LYRA": (lyra, "channel 3", VALUES, ALL),
    "NoRH": (norh, None, VALUES, ALL),
    "EVE ESP": (eve_esp, "qd", VALUES, ALL),
    "STIX": (stix, "10-15 keV", VALUES, ALL),
}


@pytest.mark.parametrize(("build", "band", "values", "rows"), LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_its_band_and_its_dates(build, band, values, rows):
    content = build()
    for observed in (read(content, value=band), read(gzip.compress(content), value=band)):
        np.testing.assert_allclose(observed.series.times, 36000 + SECONDS[rows], atol=1e-5, rtol=0)
        np.testing.assert_allclose(observed.series.values, values[rows])
        assert observed.clock.shown(observed.series.start) == "2021-03-04T10:00:00"


def test_a_goes_file_that_starts_within_a_leap_second():
    observed = read(goes_fits("01/07/2012", -0.5))
    np.testing.assert_allclose(observed.series.times, SECONDS[~IS_BAD] - 0.5)
    assert observed.clock.shown(observed.series.start) == "2012-06-30T23:59:60.500"


def test_without_a_band_the_error_lists_them_all():
    with pytest.raises(InputError, match=r"'3 - 6 keV', .*, '7000 - 20000 keV' holds.*--value"):
        read(rhessi())


@pytest.mark.parametrize("is_packed", [False, True])
def test_a_track_saved_by_idl(is_packed):
    for arrays in ({"t": SECONDS, "y": VALUES}, {"track": np.column_stack([SECONDS, VALUES])}):
        series = read(idl_save(is_packed, slit=np.ones(4), **arrays), time_unit="s").series
        assert (series.times.tolist(), series.values.tolist()) == (list(SECONDS), list(VALUES))


def tess():
    table = Table({"TIME": 1330 + SECONDS / 86400, "SAP_FLUX": -VALUES, "PDCSAP_FLUX": VALUES})
    table["TIME"].unit = "d"
    return fits_file({"BJDREFI": 2457000, "BJDREFF": 0.0, "TIMESYS": "TDB"}, table)


def test_the_manual_has_a_working_command_for_each():
    manual = (Path(__file__).parents[2] / "docs/time-series.md").read_text("utf-8")
    commands = map(shlex.split, re.findall(r"\| `flareseis fit [\w.]+(.*?)` \|", manual))
    builders = [goes_netcdf, goes_fits, noaa_json, gbm, rhessi, stix, norh, lyra, eve_esp, tess]
    builders.append(lambda: idl_save(t=SECONDS, y=VALUES))
    for words, build in zip(commands, builders, strict=True):
        names = [flag.removeprefix("--").replace("-", "_") for flag in words[::2]]
        assert len(read(build(), **dict(zip(names, words[1::2], strict=True))).series) >= 55


def test_real_goes_files():
    """Against the numbers in the file, and against sunpy's own object."""
    from sunpy.timeseries import TimeSeries

    times, fluxes = fits.getdata(REAL / "go1520120601.fits.gz", "FLUXES")[0]
    series = read(REAL / "go1520120601.fits.gz", end=600).series
    np.testing.assert_allclose(series.times, times[times <= 600], atol=1e-6)
    np.testing.assert_allclose(series.values, fluxes[times <= 600, 0], rtol=1e-7)
    path = REAL / "sci_xrsf-l2-avg1m_g15_d20190102_truncated.nc"
    from_file, from_object = read(path), read(TimeSeries(path))
    np.testing.assert_allclose(from_file.series.values, from_object.series.values, rtol=1e-7)
    assert "(51 of 51), so they are kept" in from_file.warnings[0]
    assert from_file.warnings == from_object.warnings


def test_a_real_eve_file_starts_when_its_header_says():
    observed = read(REAL / "eve_l1_esp_2011046_00_truncated.fits", value="QD")
    assert observed.clock.shown(observed.series.start).startswith("2011-02-15T01:44:10")


@pytest.mark.parametrize(
    ("name", "band", "day"),
    [
        ("gbm.fits", "4-15 keV", "2011-06-06T23:59:53"),
        ("hsi_obssumm_20120601_018_truncated.fits.gz", "3-6 keV", "2012-06-01T00:00:00"),
        ("lyra_20150101-000000_lev3_std_truncated.fits.gz", "channel 4", "2015-01-01T00:00:00"),
        ("tca110810_truncated", None, "2011-08-09T22:44:50.547"),
        ("EVE_L0CS_DIODES_1m_truncated.txt", "17.1 ESP", "2016-06-10T00:00:00"),
    ],
)
def test_real_files_too_short_to_fit_give_their_dates(name, band, day):
    with pytest.raises(InputError, match=f"the series runs from {day}"):
        read(REAL / name, value=band, end="2000-01-01")


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: goes_netcdf()[:2000], "not a readable GOES netCDF table.*save its times"),
        (lambda: goes_netcdf("other"), "only GOES XRS is read"),
        (lambda: goes_netcdf(rows=200_001), "limit of 200,000 rows"),
        (lambda: idl_save(True, y=np.zeros(2_500_001)), "past the limit of 20 MB"),
        (lambda: b"CDF\1" + bytes(100), "only GOES' netCDF-4 is read"),
        (lambda: b'{"time": 1}', "a list of records"),
    ],
)
def test_an_unreadable_file_names_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        read(build())


def test_an_unreadable_file_is_one_bad_row(tmp_path):
    (tmp_path / "bad").write_bytes(goes_netcdf()[:2000])
    (tmp_path / "good [1]*").write_bytes(goes_netcdf())
    bad, good = fit([tmp_path / "bad", tmp_path / "good [1]*"])
    assert (bad.status, len(good.observed.series)) == ("error", 55)


def test_damaged_files_raise_only_input_errors():
    draw, outcomes = random.Random(0), set()
    files = [(build(), band) for build, band, *_ in LAYOUTS.values()]
    for content, band in [*files[2:], (idl_save(time_s=SECONDS, y=VALUES), None)] * 4:
        place = draw.randrange(len(content))
        damaged = content[:place] + draw.choice([b"", draw.randbytes(4) + content[place + 4 :]])
        try:
            outcomes.add(len(read(damaged, value=band).series) > 0)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


WITHOUT_NETWORK = '''
import os, socket, sys
import erfa
from astropy.time import update_leap_seconds
from astropy.utils import iers
from flareseis.timeseries.read import Reading, read_series

def refuse(*_, **__):
    os._exit(3)  # astropy would swallow an exception

def with_an_update(*days, utctai=erfa.utctai):
    """astropy 7 does this by itself, at its first conversion from UTC. The pinned one does not."""
    update_leap_seconds()
    return utctai(*days)

erfa.utctai = with_an_update
socket.socket.connect = socket.getaddrinfo = refuse
iers.conf.auto_max_age = -1e5  # every list of leap seconds is too old
for path in sys.argv[1:]:
    clock = read_series(path, Reading(start="10:00")).clock
    print(clock.shown(36000)[:10], "sunpy" in sys.modules)
'''


def test_nothing_reaches_the_network_and_sunpy_waits_until_it_is_needed(tmp_path):
    """In a process of its own, where no socket works and sunpy is not yet imported."""
    (tmp_path / "noaa.json").write_bytes(noaa_json())
    (tmp_path / "goes.nc").write_bytes(goes_netcdf())
    command = [sys.executable, "-c", WITHOUT_NETWORK, "noaa.json", "goes.nc"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split() == ["2021-03-04", "False", "2021-03-04", "True"]
