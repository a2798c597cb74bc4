"""Appendix A: the time-dependent runs."""

import numpy as np
import pandas as pd

from flareseis.arrays import Real
from flareseis.pipeline.audit.checks.cases import by, covered, frequency_gaps
from flareseis.pipeline.audit.verdicts import (
    ROUGHLY,
    SAME,
    UNTESTABLE,
    VISIBLE,
    Finding,
    count,
    gap,
    percent,
    span,
)
from flareseis.pipeline.columns import TIME

_OUTSIDE = 3.0  # r/R beyond which the trapped mode's own skirt no longer hides the ripples


def second_order(*tables: pd.DataFrame) -> Finding:
    rows = pd.concat(tables)
    orders = pd.concat([table.order[1:] for table in tables])
    return Finding(
        gap(orders, 2) < ROUGHLY,
        f"The frequency's error falls with the spacing to the power {span(orders)}.",
        f"{covered(rows)}, spacing {span(rows.spacing_over_R)} R",
    )


def refinement_changes_nothing(*tables: pd.DataFrame) -> Finding:
    gaps = np.concatenate([frequency_gaps(table[1:], table[:1]) for table in tables])
    rows = pd.concat(tables)
    return Finding(
        gaps < SAME,
        f"Refining moves the frequency or damping rate by at most {percent(gaps.max())}.",
        f"{covered(rows)}, spacing {span(rows.spacing_over_R)} R",
    )


def wall_is_not_heard(*signals: pd.DataFrame) -> Finding:
    gaps = np.array([_misfit(signal, "whole_grid_velocity_over_v0").max() for signal in signals])
    rows = pd.concat(signals)
    return Finding(
        gaps < SAME,
        f"v(R, t) on the whole walled grid and with no wall differ by {percent(gaps.max())}.",
        f"{covered(rows)}, t {span(rows[TIME])}",
    )


def ripples_move_at_external_speed(snapshots: pd.DataFrame) -> Finding:
    ripples = _ripples(snapshots)
    if len(ripples) < 2:
        return UNTESTABLE
    # The front is the last point that reaches a tenth of the ripples' amplitude.
    fronts = [r[np.abs(v) > 0.1 * np.abs(v).max()].max() for r, v in ripples.values()]
    speeds = np.diff(fronts) / np.diff(list(ripples)) / np.sqrt(snapshots.contrast.iloc[0])
    return Finding(
        gap(speeds, 1) < ROUGHLY,
        f"The front moves at {span(speeds)} v_Ae.",
        f"{covered(snapshots)}, t {span(list(ripples))}",
    )


def most_energy_is_trapped(snapshots: pd.DataFrame, energy: pd.DataFrame) -> Finding:
    ripples = _ripples(snapshots)
    if len(ripples) < 2:
        return UNTESTABLE
    heights = np.array([np.abs(v).max() for _, v in ripples.values()])
    heights /= snapshots.velocity_over_v0.abs().max()
    share = energy.share_in_mode.item()
    return Finding(
        [share > 0.5, *(np.diff(heights) < 0)],
        f"{percent(share)} of the pulse's energy is in the trapped mode. The ripples go from "
        f"{percent(heights[0])} to {percent(heights[-1])} of the pulse's height.",
        f"{covered(snapshots)}, t {span(list(ripples))}",
    )


def signal_settles(signal: pd.DataFrame, settled_from: float) -> Finding:
    misfit = _misfit(signal, "fit_over_v0")
    late = misfit[signal[TIME] >= settled_from]
    unsettled = signal[TIME][~(misfit < VISIBLE)]
    return Finding(
        late < VISIBLE,
        f"From t = {settled_from:g} the fit is within {percent(late.max())} of the signal's peak. "
        f"It is within {percent(VISIBLE)} from t = {max(unsettled, default=0):.1f}.",
        f"{covered(signal)}, t {span(signal[TIME])}",
    )


def fits_match_eigenmodes(*tables: pd.DataFrame) -> Finding:
    rows = pd.concat(tables)
    gaps = frequency_gaps(by(rows, "time-dependent"), by(rows, "series"))
    evidence = f"Our fits and our roots differ by at most {percent(gaps.max())}."
    return Finding(gaps < SAME, evidence, covered(rows))


def leaky_wave_grows_outwards(snapshots: pd.DataFrame) -> Finding:
    times = snapshots[TIME].max()
    late = {t: wave for t, wave in _ripples(snapshots).items() if t > times / 2}
    if not late:
        return UNTESTABLE
    growing = []
    for _, v in late.values():
        size = np.abs(v)
        crests = size[1:-1][(size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:])]
        highest = int(crests.argmax()) if crests.size else 0
        rises = highest > 0 and (np.diff(crests[: highest + 1]) > 0).all()
        growing.append(bool(rises and size[-1] < SAME * size.max()))
    return Finding(
        growing,
        f"Each crest tops the one inside it, up to a fall at the front, in {count(growing)} late "
        "snapshots.",
        f"{covered(snapshots)}, t {span(list(late))}",
    )


def _misfit(signal: pd.DataFrame, column: str) -> Real:
    velocity = signal.velocity_over_v0.to_numpy()
    return np.abs(signal[column].to_numpy() - velocity) / np.abs(velocity).max()


def _ripples(snapshots: pd.DataFrame) -> dict[float, tuple[Real, Real]]:
    """(r, v) well outside the loop, for each time by which a wave has got there."""
    arrived = snapshots[TIME] * np.sqrt(snapshots.contrast) > _OUTSIDE
    outside = snapshots[arrived & (snapshots.r_over_R > _OUTSIDE)]
    return {
        time: (rows.r_over_R.to_numpy(), rows.velocity_over_v0.to_numpy())
        for time, rows in outside.groupby(TIME)
    }
