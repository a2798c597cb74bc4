"""What the sampling does to a series, and would pass for an oscillation or hide one.

Repeated and interpolated values have the period of the sampling that they came from. A stretch with
no noise, or a few wild values, would decide the model of the noise for all the other points. Such
points are left out. Rounding, splines and our own bins show only in the wave that they leave.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from flareseis.timeseries.posterior import OscillationPosterior
from flareseis.timeseries.series import FEWEST_POINTS, Series

_LARGEST_CLUSTER = 11  # points that may count as one time
_SAME_TIME = 0.03  # of the spacing between such clusters
_STUCK = 6  # times the length that nine in ten runs of equal values keep within
_BLOCK = 150  # points, over which an instrument is taken to round its values alike
_INTERPOLATED_SHARE = 0.1  # of all points; fewer may be on a line by chance
_SPIKE_HEIGHT = 5.5  # in typical steps between samples; for white noise a step is 0.95 sigma
_WILD_JUMP = 20  # likewise, into a run of wild values and out of it
_LONGEST_WILD_RUN = 30
_WILD_SHARE = 0.2  # of all points; more would be the signal itself
_DITHER = 0.6  # of a step of rounding; weaker noise leaves the steps in the data
_STRONGEST_RIPPLE = 50  # of ln B: a spline through noise rings no more clearly than this
_RIPPLE_POINTS = 125  # in a window of fewer, that limit falls in proportion
_LEAST_ALTERNATION = 0.6  # minus the correlation of successive fourth differences; 0.8 if white


def without_artefacts(series: Series) -> tuple[Series, list[str]]:
    """What is left may be too short to fit."""
    notes = []
    merged = series.averaged(_clusters(series.times))
    if len(merged) < len(series):
        notes.append(f"Rows at nearly the same time are averaged: {len(series) - len(merged)}.")
        series = merged
    for find, what in (
        (_stuck, "Points where the value sticks, as in a dropout or in saturation,"),
        (_in_blocks(_held), "Points that only repeat the value before them"),
        (_in_blocks(_interpolated), "Points that were interpolated between their neighbours"),
        (_wild_runs, "Points in short runs of wild values"),
        (_spikes, "Spikes of one or two points"),
    ):
        if len(series) >= FEWEST_POINTS and (is_bad := find(series)).any() and not is_bad.all():
            notes.append(f"{what} are left out: {is_bad.sum()}.")
            series = series[~is_bad]
    if len(series) < FEWEST_POINTS:
        notes.append(f"That leaves {len(series)}, and a fit needs {FEWEST_POINTS} points or more.")
    return replace(series, peak=float(series.times[np.argmax(series.values)])), notes


def _clusters(times: np.ndarray) -> np.ndarray:
    """A label for each time, which is shared by a few that are far closer than those round them."""
    steps, reach = np.diff(times), _LARGEST_CLUSTER // 2
    before, after = (
        maximum_filter1d(steps, _LARGEST_CLUSTER, mode="constant", origin=origin)
        for origin in (reach, -reach)
    )
    return np.append(0, np.cumsum(steps > _SAME_TIME * np.minimum(before, after)))


def _in_blocks(find: Callable[[Series], np.ndarray]) -> Callable[[Series], np.ndarray]:
    def found(series: Series) -> np.ndarray:
        """Each block is judged with the point on either side of it."""
        is_bad = np.zeros(len(series), bool)
        for rows in np.array_split(np.arange(len(series)), max(len(series) // _BLOCK, 1)):
            block = slice(max(rows[0] - 1, 0), rows[-1] + 2)
            is_bad[block] |= find(series[block])
        return is_bad

    return found


def _stuck(series: Series) -> np.ndarray:
    """Runs of one value that are far longer than low counts or rounding make the others."""
    run = np.append(0, np.cumsum(np.diff(series.values) != 0))
    lengths = np.bincount(run)
    return lengths[run] > _STUCK * np.quantile(lengths, 0.9, method="lower")


def _held(series: Series) -> np.ndarray:
    steps = np.abs(np.diff(series.values))
    return np.append(False, _vanishing(steps, series.resolution / 2))


def _interpolated(series: Series) -> np.ndarray:
    """The points on the line between their neighbours."""
    steps = np.diff(series.times)
    bends = np.abs(np.diff(np.diff(series.values) / steps)) * np.minimum(steps[1:], steps[:-1])
    is_on_line = np.pad(_vanishing(bends, 2.5 * series.resolution), 1)
    if is_on_line.mean() < _INTERPOLATED_SHARE:
        return np.zeros(len(series), bool)
    # An original point between two of the new times bends the line at both. One of them is enough.
    is_second = np.roll(is_on_line, 2) & ~np.roll(is_on_line, 1) & np.roll(is_on_line, -1)
    return is_on_line | is_second


def _vanishing(sizes: np.ndarray, tolerance: float) -> np.ndarray:
    """Those below the tolerance, if they are a class apart and not the small end of the others."""
    is_zero = sizes < tolerance
    # An instrument may round more coarsely in a part, and then many of the sizes are one step.
    others = sizes[~is_zero]
    step = np.quantile(others, 0.25) if others.size else 0
    near = max(np.sum(others < 3 * tolerance), np.sum(np.isclose(others, step, 0.03, 0)))
    is_apart = is_zero.sum() > 2 * near + 2 and near < others.size / 2
    return is_zero & is_apart


def _wild_runs(series: Series) -> np.ndarray:
    """Runs that the series jumps into and back out of, and which stay far from it in between."""
    values, is_wild = series.values, np.zeros(len(series), bool)
    steps = np.abs(np.diff(values))
    typical = median_filter(steps, min(4 * _LONGEST_WILD_RUN, len(steps)), mode="mirror")
    typical = np.maximum(typical, series.resolution)
    # The flank of a smooth peak is steep too, but so is the step outside it.
    entries = np.flatnonzero(steps > _WILD_JUMP * np.maximum(typical, np.append(0, steps[:-1])))
    exits = np.flatnonzero(steps > _WILD_JUMP * np.maximum(typical, np.append(steps[1:], 0)))
    for before in entries:
        for last in exits[(before < exits) & (exits <= before + _LONGEST_WILD_RUN)]:
            run = slice(before + 1, last + 1)
            mismatch = abs(values[last + 1] - values[before])
            is_wild[run] |= np.median(np.abs(values[run] - values[before])) > 3 * mismatch
    return is_wild & (is_wild.mean() < _WILD_SHARE)


def _spikes(series: Series) -> np.ndarray:
    """The points that stand out, alone or in pairs, from the scatter on both sides of them."""
    values = series.values
    height = np.abs(values - median_filter(values, 5, mode="mirror"))
    steps = np.abs(np.diff(values, append=values[-2]))
    before = median_filter(steps, 11, mode="mirror", origin=5)
    after = median_filter(steps, 11, mode="mirror", origin=-5)
    around = median_filter(steps, min(51, len(series) - 1), mode="mirror")
    scatter = np.max([before, after, around], axis=0)
    return (height > _SPIKE_HEIGHT * scatter) & (scatter > 0)


def is_artefact(points: Series, fit: OscillationPosterior) -> bool:
    """`points` are those of the fit's window, before any binning."""
    return _is_rounding(points, fit) or _is_ripple(points, fit) or _is_alias(points, fit)


def _is_rounding(points: Series, fit: OscillationPosterior) -> bool:
    """Rounding turns a smooth trend into a staircase, whose steps come with a period."""
    step, white = points.resolution, np.std(np.diff(points.values, 2)) / np.sqrt(6)
    return bool(np.abs(fit.signal).max() < step and white < _DITHER * step)


def _is_ripple(points: Series, fit: OscillationPosterior) -> bool:
    """A spline rings at the shortest periods that it passes, and has no white noise."""
    is_cut_off = fit.background.is_cut_off(fit.noise, fit.best.period)
    strongest = _STRONGEST_RIPPLE * min(len(fit.background.window) / _RIPPLE_POINTS, 1)
    if not is_cut_off or fit.log_bayes_factor > strongest:
        return False
    wave, rough = (np.diff(x, 4, axis=0) for x in (fit.best.columns(points.times), points.values))
    rough -= wave @ np.linalg.lstsq(wave, rough)[0]
    is_only_rounding = np.std(rough) / np.sqrt(70) < _DITHER * points.resolution
    return bool(is_only_rounding or -rough[1:] @ rough[:-1] < _LEAST_ALTERNATION * rough @ rough)


def _is_alias(points: Series, fit: OscillationPosterior) -> bool:
    """Whether the wave is in the bins but not in the points, which then hold a faster one."""
    bins = fit.background.window
    if len(bins) >= len(points):
        return False
    rest = points.values - np.interp(points.times, bins.times, bins.values - fit.signal)
    wave = np.interp(points.times, bins.times, fit.signal) / points.errors
    return bool(wave @ (rest / points.errors) < wave @ wave / 2)
