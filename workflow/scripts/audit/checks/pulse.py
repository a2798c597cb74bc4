"""Appendix A: the time-dependent runs."""

import numpy as np
import pandas as pd

from audit.checks.cases import Cases, by, compared, frequency_gaps, stacked
from audit.verdicts import SAME, Finding, at_most, count, gap, number_verdict, percent, span
from common.columns import OMEGA_IMAG, OMEGA_REAL, TIME
from flareseis.arrays import Real

_OUTSIDE = 3.0  # r/R beyond which the trapped mode's own skirt no longer hides the ripples
_FRONT = 0.1  # the front is the last point that reaches this share of the ripples' amplitude
_APART = 2.0  # in t, about a period: nearer snapshots show the ripples' phase and not their course
_LATE = 18.0  # the first time of the paper's Fig. 7b
_FIT_ACCURACY = 1e-6  # a smaller error in the frequency is the fit's own, and not the scheme's


def second_order(*tables: pd.DataFrame) -> Finding:
    finer = stacked([table[1:] for table in tables]).assign(note="finer than the fit can tell")
    cases = Cases(finer, finer.order.notna() & (finer.relative_error > _FIT_ACCURACY))
    orders = cases.rows.order
    evidence = f"The frequency's error falls with the spacing to the power {span(orders, 2)}."
    return cases.finding(lambda our: orders > 2 * (1 - our.substantial), evidence)


def refinement_changes_nothing(*tables: pd.DataFrame) -> Finding:
    finer = [table[1:].assign(gap=frequency_gaps(table[1:], table[:1])) for table in tables]
    return Cases(stacked(finer), "gap").agreement("A finer grid changes the fitted mode")


def wall_is_not_heard(*signals: pd.DataFrame) -> Finding:
    """Silence counts only if the same comparison does hear a wall that is too near."""
    far = stacked(with_misfit(signal, "whole_grid_velocity_over_v0") for signal in signals)
    near = stacked(with_misfit(signal, "near_wall_velocity_over_v0") for signal in signals)
    cases = Cases(far, "misfit")
    gaps, echoes = (rows.groupby("kR").misfit.max() for rows in (cases.rows, near))
    cases.require((echoes > SAME).all(), "a run long enough for a near wall to be heard")
    return cases.finding(
        lambda our: gaps < our.same,
        f"The wall changes the signal by {at_most(gaps.max())}. The same test does hear a wall at "
        f"{span(near.near_wall_over_R)} R, which changes it by {percent(echoes.min())} or more.",
    )


def ripples_move_at_external_speed(snapshots: pd.DataFrame) -> Finding:
    cases, ripples = _spaced_ripples(snapshots)
    fronts = [r[np.abs(v) > _FRONT * np.abs(v).max()].max() for r, v in ripples.values()]
    speeds = np.diff(fronts) / np.diff(list(ripples)) / np.sqrt(snapshots.contrast.iloc[0])
    evidence = f"The front moves at {span(speeds)} v_Ae."
    return cases.finding(lambda our: gap(speeds, 1) < our.substantial, evidence)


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


def avoids_higher_modes(energy: pd.DataFrame, *signals: pd.DataFrame) -> Finding:
    """All that the fundamental leaves unexplained is an upper bound on the higher modes."""
    cases = Cases(stacked(with_misfit(signal, "fit_over_v0") for signal in signals), "misfit")
    share, narrower = energy.share_in_mode.item(), energy.share_at_half_the_width.item()
    cases.require(share > 0, "a trapped mode at the first wavenumber")
    left = [
        ((v.velocity_over_v0 - v.fit_over_v0) ** 2).sum() / (v.velocity_over_v0**2).sum()
        for _, v in cases.rows.groupby("kR")
    ]
    return cases.finding(
        lambda our: [narrower < share, *(np.array([1 - share, *left]) < our.substantial)],
        f"The trapped fundamental takes {percent(share)} of the pulse's energy, against "
        f"{percent(narrower)} for a pulse half as wide. In both runs, all else makes up "
        f"{at_most(max(left))} of the power of the signal at r = R.",
    )


def signal_settles(signal: pd.DataFrame, settled_from: float) -> Finding:
    rows = with_misfit(signal, "fit_over_v0")
    cases = Cases(rows[rows[TIME] >= settled_from], "misfit")
    misfit = cases.rows.misfit
    evidence = f"From then on the two differ by {at_most(misfit.max())} of the signal's peak."
    return cases.finding(lambda our: misfit < our.visible, evidence)


def fits_match_eigenmodes(trapped: pd.DataFrame, leaky: pd.DataFrame, *printed: float) -> Finding:
    """Our fits must equal the roots, and so must the three numbers that the paper's fits gave."""
    pairs = [compared(table, "time-dependent", "series") for table in (trapped, leaky)]
    cases = Cases(stacked(pairs), "gap")
    ours = cases.agreement("Our own fits differ from the roots")
    parts = (
        ("trapped frequency", trapped, OMEGA_REAL),
        ("leaky frequency", leaky, OMEGA_REAL),
        ("leaky ω_I", leaky, OMEGA_IMAG),
    )
    evidence, gaps = [ours.evidence], list(cases.rows.gap)
    for (name, table, column), value in zip(parts, printed, strict=False):
        root = by(table, "series")[column].item()
        cases.require(not np.isnan(root), "a root at both wavenumbers")
        verdict = number_verdict(str(value), root)
        gaps.append(0 if verdict == "reproduced" else gap(root, value))
        if verdict == "differs":
            evidence.append(f"The paper's {name}, {value:g}, differs from the root's {root:.3f}.")
    return cases.finding(lambda our: np.array(gaps) < our.same, " ".join(evidence))


def leaky_wave_grows_outwards(snapshots: pd.DataFrame) -> Finding:
    cases, late = _ripples(snapshots[snapshots[TIME] >= _LATE], f"a snapshot from t = {_LATE:g} on")
    growing = []
    for _, v in late.values():
        size = np.abs(v)
        crests = size[1:-1][(size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:])]
        highest = int(crests.argmax()) if crests.size else 0
        rises = highest > 0 and np.mean(np.diff(crests[: highest + 1]) > 0) > 0.5
        growing.append(bool(rises and size[-1] < SAME * size.max()))
    found = f"The crests grow outwards, then fall at the front, in {count(growing)} late snapshots."
    return cases.finding(growing, found)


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
