"""Appendix A: the time-dependent runs."""

import numpy as np
import pandas as pd

from audit.checks.cases import Cases, compared, frequency_gaps
from audit.verdicts import (
    SAME,
    SUBSTANTIAL,
    VISIBLE,
    Finding,
    at_most,
    count,
    gap,
    percent,
    span,
)
from common.columns import TIME
from flareseis.arrays import Real

_OUTSIDE = 3.0  # r/R beyond which the trapped mode's own skirt no longer hides the ripples
_FRONT = 0.1  # the front is the last point that reaches this share of the ripples' amplitude
_APART = 2.0  # in t, about a period: nearer snapshots show the ripples' phase and not their course
_LATE = 18.0  # the first time of the paper's Fig. 7b
_FIT_ACCURACY = 1e-6  # a smaller error in the frequency is the fit's own, and not the scheme's


def second_order(*tables: pd.DataFrame) -> Finding:
    finer = pd.concat([table[1:] for table in tables]).assign(note="finer than the fit can tell")
    cases = Cases(finer, finer.order.notna() & (finer.relative_error > _FIT_ACCURACY))
    orders = cases.rows.order
    evidence = f"The frequency's error falls with the spacing to the power {span(orders, 2)}."
    return cases.finding(orders > 2 * (1 - SUBSTANTIAL), evidence)


def refinement_changes_nothing(*tables: pd.DataFrame) -> Finding:
    finer = [table[1:].assign(gap=frequency_gaps(table[1:], table[:1])) for table in tables]
    cases = Cases(pd.concat(finer), "gap")
    gaps = cases.rows.gap
    evidence = f"Refining moves the frequency or damping rate by {at_most(gaps.max())}."
    return cases.finding(gaps < SAME, evidence)


def wall_is_not_heard(*signals: pd.DataFrame) -> Finding:
    """Silence counts only if the same comparison does hear a wall that is too near."""
    far, near = (
        pd.concat(with_misfit(signal, f"{grid}_velocity_over_v0") for signal in signals)
        for grid in ("whole_grid", "near_wall")
    )
    cases = Cases(far, "misfit")
    gaps, echoes = (rows.groupby("kR").misfit.max() for rows in (cases.rows, near))
    cases.require((echoes > SAME).all(), "a run long enough for a near wall to be heard")
    return cases.finding(
        gaps < SAME,
        f"v(R, t) on the whole walled grid and with no wall differ by {percent(gaps.max())}. A "
        f"wall at {span(near.near_wall_over_R)} R changes it by {percent(echoes.min())} or more.",
    )


def ripples_move_at_external_speed(snapshots: pd.DataFrame) -> Finding:
    cases, ripples = _spaced_ripples(snapshots)
    fronts = [r[np.abs(v) > _FRONT * np.abs(v).max()].max() for r, v in ripples.values()]
    speeds = np.diff(fronts) / np.diff(list(ripples)) / np.sqrt(snapshots.contrast.iloc[0])
    return cases.finding(gap(speeds, 1) < SUBSTANTIAL, f"The front moves at {span(speeds)} v_Ae.")


def most_energy_is_trapped(snapshots: pd.DataFrame, energy: pd.DataFrame) -> Finding:
    cases, ripples = _spaced_ripples(snapshots)
    heights = np.array([np.abs(v).max() for _, v in ripples.values()])
    heights /= snapshots.velocity_over_v0.abs().max()
    share = energy.share_in_mode.item()
    return cases.finding(
        [share > 0.5, *(np.diff(heights) < 0)],
        f"A trapped mode has {percent(share)} of the pulse's energy. The ripples go from "
        f"{percent(heights[0])} to {percent(heights[-1])} of the pulse's height.",
    )


def signal_settles(signal: pd.DataFrame, settled_from: float) -> Finding:
    rows = with_misfit(signal, "fit_over_v0")
    cases = Cases(rows[rows[TIME] >= settled_from], "misfit")
    misfit = cases.rows.misfit
    evidence = f"The fit is within {percent(misfit.max())} of the signal's peak."
    return cases.finding(misfit < VISIBLE, evidence)


def fits_match_eigenmodes(*tables: pd.DataFrame) -> Finding:
    cases = Cases(pd.concat(compared(table, "time-dependent", "series") for table in tables), "gap")
    gaps = cases.rows.gap
    evidence = f"Our fits and our roots differ by {at_most(gaps.max())}."
    return cases.finding(gaps < SAME, evidence)


def leaky_wave_grows_outwards(snapshots: pd.DataFrame) -> Finding:
    cases, late = _ripples(snapshots[snapshots[TIME] >= _LATE], f"a snapshot from t = {_LATE:g} on")
    growing = []
    for _, v in late.values():
        size = np.abs(v)
        crests = size[1:-1][(size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:])]
        highest = int(crests.argmax()) if crests.size else 0
        rises = highest > 0 and (np.diff(crests[: highest + 1]) > 0).all()
        growing.append(bool(rises and size[-1] < SAME * size.max()))
    return cases.finding(
        growing,
        f"Each crest tops the one inside it, up to a fall at the front, in {count(growing)} late "
        "snapshots.",
    )


def with_misfit(signal: pd.DataFrame, column: str) -> pd.DataFrame:
    """With the column's distance from the signal, over the signal's peak."""
    velocity = signal.velocity_over_v0
    return signal.assign(misfit=(signal[column] - velocity).abs() / velocity.abs().max())


def _ripples(snapshots: pd.DataFrame, wanted: str) -> tuple[Cases, dict[float, tuple[Real, Real]]]:
    """(r, v) well outside the loop, for each time by which a wave has got there."""
    arrived = snapshots[TIME] * np.sqrt(snapshots.contrast) > _OUTSIDE
    cases = Cases(snapshots[arrived & (snapshots.r_over_R > _OUTSIDE)], "velocity_over_v0", wanted)
    return cases, {
        time: (rows.r_over_R.to_numpy(), rows.velocity_over_v0.to_numpy())
        for time, rows in cases.rows.groupby(TIME)
    }


def _spaced_ripples(snapshots: pd.DataFrame) -> tuple[Cases, dict[float, tuple[Real, Real]]]:
    wanted = f"two snapshots of the ripples, and none within {_APART:g} in t of another"
    cases, ripples = _ripples(snapshots, wanted)
    cases.require(len(ripples) > 1 and np.diff(list(ripples)).min() >= _APART, wanted)
    return cases, ripples
