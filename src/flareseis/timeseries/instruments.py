"""The files of solar instruments, and other formats that only a series comes in.

An instrument is one entry of `INSTRUMENTS`. It gives an astropy table with a column `time`, one for
each band, and perhaps a `flag`; from there on it is read as any table is. sunpy is slow to import,
so only a file that needs it does so.
"""

import io
import json
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from flareseis.errors import InputError
from flareseis.io.astropy_tables import reading, table_grid
from flareseis.io.grid import MAX_FILE_BYTES, Grid, check_size
from flareseis.io.read import READERS, Reader, Source
from flareseis.timeseries.times import DAY, EARLY_START, read_timestamps

# What sunpy makes of the time -9999 s, after each of the two epochs of GOES' netCDF files.
_GOES_NO_TIME = np.array(["1969-12-31T21:13:21", "2000-01-01T09:13:21"], "datetime64[s]")
_RHESSI_BLIND = ("SAA_FLAG", "ECLIPSE_FLAG", "GAP_FLAG")
_SAV_PACKED, _SAV_RECORD_HEADER = b"SR\x00\x06", 16  # the signature, and a length in bytes


def _table(stamps: Any, columns: dict[str, Any], units: Any = None) -> Any:
    """The times are seconds of the day, so that a plain number can name the start or the end."""
    from astropy.table import Table

    seconds, axis = read_timestamps(stamps, early=EARLY_START)
    header = {"MJDREF": axis.zero, "TIMESYS": axis.scale}
    return Table({"time": seconds, **columns}, units={"time": "s", **(units or {})}, meta=header)


def _after(date: str, seconds: Any) -> Any:
    return np.datetime64(date.removesuffix("Z")) + np.round(1e6 * seconds).astype("timedelta64[us]")


@contextmanager
def _on_disk(content: bytes) -> Iterator[Path]:
    """For readers that take only a name. The user's own might pass for a pattern or an address."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "series")).write_bytes(content)
        yield path


def _by_sunpy(content: bytes, source: str) -> Any:
    from sunpy.timeseries import TimeSeries

    with _on_disk(content) as path:
        series = TimeSeries(path, source=source)
    frame = series.to_dataframe()
    stamps = frame.index.where(~frame.index.isin(_GOES_NO_TIME)).to_numpy()
    titles = [title for title in frame if not title.endswith("_primary_chan")]  # no fluxes
    titles.sort(key=lambda title: title != "xrsb")  # in the order of GOES' own files
    return _table(stamps, {title: frame[title].to_numpy(float) for title in titles}, series.units)


def _extensions(content: bytes) -> Any:
    from astropy.io import fits

    return fits.HDUList.fromstring(content)


def _goes_netcdf(content: bytes) -> Any:
    import h5netcdf

    with h5netcdf.File(io.BytesIO(content)) as file:
        if not {"xrsb_flux", "b_flux"} & set(file.variables):
            raise InputError("of netCDF and HDF5 files only GOES XRS is read; save this one as CSV")
        for variable in file.variables.values():  # they may be packed inside the file
            check_size(rows=max(variable.shape, default=0), cells=int(np.prod(variable.shape)))
    return _by_sunpy(content, "xrs")


def _goes_fits(content: bytes) -> Any:
    """sunpy wants the fluxes in the second of three extensions, which users may have cut.

    It also fails on a time within a leap second, so it is given only times inside the file's day.
    """
    primary, *tables = extensions = _extensions(content)
    fluxes = next((table.copy() for table in tables if "FLUX" in table.columns.names), None)
    if fluxes is None:  # the oldest files hold an image
        return _by_sunpy(content, "xrs")
    times = np.sort(fluxes.data["TIME"][0])
    fluxes.data["TIME"] = np.clip(fluxes.data["TIME"], 0, DAY - 1)
    padded = type(extensions)([primary, *(fluxes.copy() for _ in range(3))])
    padded.writeto(rewritten := io.BytesIO(), output_verify="ignore")
    table = _by_sunpy(rewritten.getvalue(), "xrs")
    table["time"] += times - np.clip(times, 0, DAY - 1)
    return table


def _gbm(content: bytes) -> Any:
    table = _by_sunpy(content, "gbmsummary")
    table["flag"] = _extensions(content)["SPECTRUM"].data["QUALITY"]
    return table


def _rhessi(content: bytes) -> Any:
    table, extensions = _by_sunpy(content, "rhessi"), _extensions(content)
    names = np.char.strip(extensions["HSI_OBSSUMMFLAGINFO"].data["FLAG_IDS"][0])
    flags = extensions["HSI_OBSSUMMFLAGDATA"].data["FLAGS"]
    table["flag"] = flags[:, np.isin(names, _RHESSI_BLIND)].max(axis=1)
    return table


def _lyra(content: bytes) -> Any:
    """The times stay in the file's own unit, which is seconds or minutes."""
    table = _by_sunpy(content, "lyra")
    table["time"].convert_unit_to(_extensions(content)[1].header["TUNIT1"].lower())
    return table


def _norh(content: bytes) -> Any:
    """sunpy reads only a cadence of 1 s, and not the 0.1 s of a flare."""
    header, values = (primary := _extensions(content)[0]).header, primary.data
    seconds = (np.arange(len(values)) + 1 - header.get("CRPIX1", 1)) * float(header["CDELT1"])
    stamps = _after(f"{header['DATE-OBS']}T{header['CRVAL1']}", seconds)
    return _table(stamps, {"Correlation Coefficient": values})


def _eve_esp(content: bytes) -> Any:
    """sunpy adds the seconds of the day to T_OBS, which need not be midnight."""
    rows = _extensions(content)[1].data
    years = (rows["YEAR"] - 1970).astype("datetime64[Y]")
    days = years + (rows["DOY"] - 1).astype("timedelta64[D]")
    stamps = days + np.round(1e6 * rows["SOD"]).astype("timedelta64[us]")
    titles = [title for title in rows.names if re.fullmatch(r"QD|Q_\d|CH_\d+|SOD", title)]
    return _table(stamps, {title: rows[title] for title in titles})


def _stix(content: bytes) -> Any:
    """Counts become rates. Early files have their times in seconds, and later ones in cs."""
    from astropy.units import Unit

    extensions = _extensions(content)
    header, rows, columns = extensions[0].header, extensions["DATA"].data, {}
    times, widths = (
        Unit(rows.columns[title].unit or "s").to("s", rows[title]) for title in ("time", "timedel")
    )
    for index, band in enumerate(extensions["ENERGIES"].data):
        name = f"{band['e_low']:g}-{band['e_high']:g} keV"
        for title, suffix in (("counts", ""), ("counts_err", " error")):
            if title in rows.names:
                columns[name + suffix] = rows[title][:, index] / widths
    stamps = _after(header.get("DATE-BEG") or header["DATE_OBS"], times)
    return _table(stamps, columns, dict.fromkeys(columns, "ct/s"))


def _json_records(content: bytes) -> Any:
    from astropy.table import Table

    records = json.loads(content)
    if not isinstance(records, list) or not all(isinstance(x, dict) for x in records):
        raise InputError("a series in JSON must be a list of records, one for each row")
    titles = dict.fromkeys(title for record in records for title in record)
    check_size(rows=len(records), cells=len(records) * len(titles))
    return Table({x: np.fromiter((row.get(x) for row in records), object) for x in titles})


def _idl_save(content: bytes) -> Any:
    """The arrays of the commonest length, whether they are variables or fields of a structure."""
    from astropy.table import Table
    from scipy.io import readsav

    rest, room = content[len(_SAV_PACKED) :], MAX_FILE_BYTES
    while content.startswith(_SAV_PACKED) and len(rest) > _SAV_RECORD_HEADER:
        record = zlib.decompressobj()
        if (room := room - len(record.decompress(rest[_SAV_RECORD_HEADER:], room + 1))) < 0:
            raise InputError(f"unpacked, it is past the limit of {MAX_FILE_BYTES / 1e6:g} MB")
        rest = record.unused_data
    with _on_disk(content) as path:
        arrays = dict(x for variable in readsav(str(path)).items() for x in _arrays(*variable))
    lengths = [len(array) for array in arrays.values()]
    length = max(lengths, key=lambda each: (lengths.count(each), each), default=0)
    return Table({name: array for name, array in arrays.items() if len(array) == length})


def _arrays(name: str, variable: Any) -> Iterator[tuple[str, Any]]:
    """Flat and named. A matrix gives one for each line along its longer side."""
    array = np.squeeze(variable)
    if array.dtype.names:
        for field in array.dtype.names:
            yield from _arrays(field.lower(), array[field][()])
    elif array.ndim == 1:
        yield name, array
    elif array.ndim == 2:
        lines = min(array, array.T, key=len)
        yield from ((f"{name} {number}", line) for number, line in enumerate(lines, 1))


class Instrument(NamedTuple):
    name: str
    read: Callable[[bytes], Any]
    start: bytes  # a pattern for the file's first bytes
    marks: tuple[bytes, ...] = ()  # patterns that are all in it, such as cards of a FITS header

    def recognises(self, file: Source) -> bool:
        found = (re.search(mark, file.content) for mark in self.marks)
        return re.match(self.start, file.content) is not None and all(found)

    def grids(self, file: Source) -> list[Grid]:
        with reading(self.name, "; fetch it again, or save its times and values as CSV"):
            return [table_grid(self.read(file.content), in_columns=True)]


_FITS = b"SIMPLE  ="
INSTRUMENTS = (
    Instrument("GOES netCDF", _goes_netcdf, b"\x89HDF"),
    Instrument(
        "GOES", _goes_fits, _FITS, (b"TELESCOP= 'GOES", rb"TDIM2   = '\( *2,|NAXIS2 += +3 ")
    ),
    Instrument("Fermi GBM", _gbm, _FITS, (b"INSTRUME= 'GBM", b"'EBOUNDS", b"'SPECTRUM")),
    Instrument("RHESSI", _rhessi, _FITS, (b"'HSI_OBSSUMMRATEDATA",)),
    Instrument("LYRA", _lyra, _FITS, (b"INSTRUME= 'LYRA", b"'CHANNEL1", b"'WARNING")),
    Instrument("NoRH", _norh, _FITS, (b"ORIGIN  = 'NOBEYAMA", b"NAXIS   = +1 ")),
    Instrument("EVE ESP", _eve_esp, _FITS, (b"INSTRUME= ' *EVE_ESP", b"'DOY ", b"'SOD ")),
    Instrument("EVE", lambda content: _by_sunpy(content, "eve"), rb"; DATA_list: \S*EVE_L0CS"),
    Instrument("STIX", _stix, _FITS, (b"INSTRUME= 'STIX", b"'ENERGIES", b"'counts")),
    Instrument("JSON", _json_records, rb'[\xef\xbb\xbf\xff\xfe\0\s]*(\[[\0\s]*)?\{[\0\s]*"'),
    Instrument("IDL save", _idl_save, b"SR\0[\4\6]"),
)
SERIES_READERS = {each.name: Reader(each.recognises, each.grids) for each in INSTRUMENTS} | READERS
