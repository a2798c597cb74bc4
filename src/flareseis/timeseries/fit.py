"""`fit`: find the damped oscillations of a light curve or of a loop's track."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeGuard

from numpy.typing import ArrayLike

from flareseis.errors import InputError
from flareseis.io.read import naming_the_file
from flareseis.parallel import in_order, with_progress, worker_count
from flareseis.text import number
from flareseis.timeseries.artefacts import without_artefacts
from flareseis.timeseries.oscillation import (
    DETECTED,
    NONE,
    STATUSES,
    Component,
    oscillations,
    trials_corrected_log_bayes_factor,
)
from flareseis.timeseries.read import Reading, as_table, read_series
from flareseis.timeseries.result import SeriesFit
from flareseis.timeseries.search import THRESHOLD
from flareseis.timeseries.series import ENVELOPES, EXPONENTIAL, GAUSSIAN

if TYPE_CHECKING:
    from datetime import datetime

    from astropy.table import Table
    from astropy.time import Time
    from astropy.units import Quantity, UnitBase
    from pandas import DataFrame

    Moment: TypeAlias = float | str | Quantity | datetime | Time

FilePath = str | os.PathLike[str]

# The memory that one file needs, for the libraries and for each byte of text.
_BASE_BYTES, _BYTES_PER_BYTE = 300e6, 40
_HARMONIC_TOLERANCE = 0.05  # relative, in the ratio of two periods


def fit(
    series: "FilePath | Sequence[FilePath] | DataFrame | Table | ArrayLike",
    values: ArrayLike | None = None,
    errors: ArrayLike | None = None,
    *,
    time: str | int | None = None,
    value: str | int | None = None,
    error: str | int | None = None,
    time_unit: "str | UnitBase | None" = None,
    start: "Moment | None" = None,
    end: "Moment | None" = None,
    components: int = 1,
    envelope: str | None = None,
    name: str | None = None,
    jobs: int | None = 1,
    **file_options: str | None,
) -> SeriesFit | list[SeriesFit]:
    """Fit a trend, noise and damped oscillations together, with no first guess.

    Parameters
    ----------
    series : path, table, pandas Series, array of times, or list of paths
        A file holds a table, or is an instrument's own, such as GOES' or Fermi GBM's.
        A table may be a DataFrame, an astropy Table or TimeSeries, or sunpy's or lightkurve's.
        Times may be a quantity, an astropy Time, dates, or numbers with a `time_unit`.
    values, errors : array_like, optional
        With an array of times. Only the ratios of the errors matter, as the noise is fitted.
    time, value, error : str or int, optional
        A table's columns, by title or by number from 1, if their titles do not tell.
        `value` also takes a band, such as `"6-12 keV"`.
    time_unit : str, optional
        Such as `"s"`, `"min"`, `"d"`, `"jd"` or `"mjd"`, for numbers that state none. With
        `"min"` or `"s"`, `03:20` is minutes and seconds.
    start, end : optional
        The part to search: a number on the series' own time axis, a quantity, a date, or text such
        as `"20:17:01"` or `"MJD 56424.845"`.
    components : {1, 2}
        How many oscillations to look for.
    envelope : {"exponential", "gaussian"}, optional
        By default exponential, unless the data clearly prefer the Gaussian.
    name : str, optional
    jobs : int or None
        Processes for a list of paths; None means one a core.
    **file_options : str
        `encoding`, `decimal` and `sheet`, as for `read_events`.

    Returns
    -------
    result
        It has a `status`, the `oscillations`, `plot()` and `event(mode, ...)`. A list of paths
        gives a list, in which a file that cannot be used has the status `error`.

    Raises
    ------
    InputError
        If an option or a single series cannot be used.

    Examples
    --------
    >>> import numpy as np
    >>> from flareseis import fit
    >>> t = np.arange(0, 1800, 12.0)
    >>> noise = np.random.default_rng(1).normal(0, 0.1, t.size)
    >>> track = t / 500 + np.exp(-t / 700) * np.cos(2 * np.pi * t / 240) + noise
    >>> found = fit(t, track, time_unit="s")
    >>> event = found.event("kink", length="200 Mm")
    >>> print(found.status, f"{event.kink_period.value:.2g} s")
    detected 2.4e+02 s
    """
    reading = Reading(time, value, error, time_unit, start, end, **file_options)
    fitter = Fitter(reading, components, envelope)
    if values is None and _are_paths(series):
        files = named_files(series)
        outcomes = in_order(fitter.outcome, files, jobs_for(files, jobs))
        return list(with_progress(outcomes, len(files), "file"))
    if isinstance(series, str | os.PathLike):
        return fitter(name or Path(series).stem, series)
    return fitter(name or "series", as_table(series, values, errors))


def _are_paths(given: object) -> TypeGuard[Sequence[FilePath]]:
    return isinstance(given, list | tuple) and all(isinstance(x, str | os.PathLike) for x in given)


class File(NamedTuple):
    name: str
    path: Path

    @property
    def extra(self) -> Mapping[str, Any]:
        """Unlike an event, a file has no columns to pass on."""
        return {}


def named_files(paths: Sequence[FilePath]) -> list[File]:
    """Each once, under its stem, or under its whole path if another has that stem."""
    distinct = list(dict.fromkeys(map(Path, paths)))
    stems = Counter(path.stem for path in distinct)
    return [File(x.stem if stems[x.stem] == 1 and x.stem.strip() else str(x), x) for x in distinct]


def jobs_for(files: Sequence[File], jobs: int | None) -> int:
    """No more than the memory holds, if each had the largest of the files."""
    largest = max((x.path.stat().st_size for x in files if os.access(x.path, os.R_OK)), default=0)
    return worker_count(jobs, bytes_each=_BASE_BYTES + _BYTES_PER_BYTE * largest)


@dataclass(frozen=True)
class Fitter:
    """The choices that hold for every series of a call."""

    reading: Reading
    components: int = 1
    envelope: str | None = None

    def __post_init__(self) -> None:
        if self.components not in (1, 2):
            raise InputError(f"components must be 1 or 2, not {self.components!r}")
        if self.envelope not in (None, *ENVELOPES):
            raise InputError(f"envelope must be {' or '.join(ENVELOPES)}, not {self.envelope!r}")

    def __call__(self, name: str, source: Any) -> SeriesFit:
        with naming_the_file(source):
            observed = read_series(source, self.reading)
        series, left_out = without_artefacts(observed.series)
        observed = observed._replace(series=series, notes=observed.notes + left_out)
        found, strongest, other_period = oscillations(series, self.components, self.envelope)
        status = min((each.status for each in found), key=STATUSES.index, default=NONE)
        evidence = max((each.log_bayes_factor for each in found), default=None)
        notes = observed.notes + [note for each in found for note in _notes(each)]
        if not found and strongest:
            evidence = trials_corrected_log_bayes_factor(observed.series, strongest)[0]
            notes.append(
                f"The best candidate, of {number(strongest.best.period)} s, has ln B = "
                f"{evidence:.1f}; a detection needs {THRESHOLD:g}."
            )
        elif len(found) < self.components and found:
            notes.append("There is no second oscillation.")
        warnings = observed.warnings + [warning for each in found for warning in each.warnings]
        warnings += _pair_warnings([x.times().period.median for x in found], other_period)
        return SeriesFit(name, status, notes, {}, warnings, observed, found, evidence)

    def outcome(self, file: File) -> SeriesFit:
        """A file that cannot be used gives a result that says why."""
        try:
            return self(file.name, file.path)
        except InputError as error:
            return SeriesFit(file.name, "error", [str(error)])

    def outcomes(self, files: Sequence[File]) -> list[SeriesFit]:
        return list(map(self.outcome, files))


def _pair_warnings(periods: list[float], other_period: float | None) -> Iterator[str]:
    if other_period:
        yield (
            f"There is a second oscillation, of about {other_period:.3g} s, which --components 2 "
            "finds (in Python, components=2). Here it is taken for noise."
        )
        periods = [*periods, other_period]
    if len(periods) == 2 and abs(max(periods) / min(periods) / 2 - 1) < _HARMONIC_TOLERANCE:
        yield (
            "The two periods are in the ratio 2:1. They may be two modes, or one oscillation that "
            "is not sinusoidal, such as a train of pulses, with the longer period."
        )


def _notes(found: Component) -> Iterator[str]:
    which = f"The oscillation of {number(found.times().period.median)} s"
    if found.status != DETECTED:
        yield (
            f"{which} is significant only if the noise is steady (ln B = "
            f"{found.steady_log_bayes_factor:.1f}), and not if it fades with the flare."
        )
    odds = found.gaussian_log_odds
    if found.times().growth_time:
        return
    if found.times().damping_time is None:
        yield f"{which} is not seen to fade, so tau has only a lower limit, at 95 % credibility."
    elif abs(odds) > THRESHOLD:
        preferred = f"a {GAUSSIAN.title()}" if odds > 0 else f"an {EXPONENTIAL}"
        yield f"{which} prefers {preferred} envelope, by ln B = {abs(odds):.1f}."
        if found.envelope == GAUSSIAN:
            yield (
                "Its tau is that of exp(-t^2 / 2 tau^2). Any mode but the kink is passed on with "
                "the exponential fit, whose damping time then depends on the window."
            )
    else:
        yield f"{which} prefers neither envelope (ln B = {odds:+.1f} for the Gaussian)."
