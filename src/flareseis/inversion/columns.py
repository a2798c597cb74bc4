"""What is known of each loop that was found, as columns under the keys that results use."""

from dataclasses import replace

import numpy as np

from flareseis.arrays import Mask
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.plan import Geometry, Plan
from flareseis.loop.model import LoopArray
from flareseis.loop.plasma import field_gauss
from flareseis.loop.timings import KINK, KINK_DAMPING, KINK_PERIOD, Mode
from flareseis.modes.ideal.solver import LARGEST_KR
from flareseis.modes.thin_tube import thin_boundary_steepness, thin_tube_frequency

Columns = dict[str, np.ndarray]

SPEED, FIELD, TEMPERATURE = "alfven_speed_km_s", "field_gauss", "temperature_MK"
TRANSVERSE_TIME, LONGITUDINAL_TIME = "transverse_alfven_time_s", "longitudinal_alfven_time_s"


def parameters(candidates: Candidates, loops: LoopArray) -> Columns:
    """The loops' own parameters, and the times of the modes that are fitted or limited."""
    plan, alfven_time = candidates.plan, candidates.alfven_time(loops)
    columns = {"steepness": loops.profile.steepness, "contrast": loops.contrast}
    if plan.geometry is Geometry.THIN_TUBE:
        columns[LONGITUDINAL_TIME] = alfven_time / loops.unit_km(loops.radius_over_length)
    else:
        columns[TRANSVERSE_TIME] = alfven_time
    if plan.link:
        columns["length_over_radius"] = np.reciprocal(loops.radius_over_length)
    if candidates.radius_km(loops) is not None:
        columns[SPEED] = candidates.alfven_speed(loops)
        if plan.electron_density_cm3:
            columns[FIELD] = field_gauss(columns[SPEED], plan.electron_density_cm3)
    if candidates.is_hot:
        columns["beta"] = np.asarray(loops.beta)
        if not plan.temperature_MK:
            columns[TEMPERATURE] = candidates.temperature_MK(loops)
    for mode in (*(timing.mode for timing in plan.used), *plan.limited_modes):
        columns |= _times(loops, mode, alfven_time)
    return {key: np.broadcast_to(column, alfven_time.shape) for key, column in columns.items()}


def described(candidates: Candidates, loops: LoopArray) -> Columns:
    """The `parameters`, with the edge's width and all else that can be predicted."""
    plan, columns = candidates.plan, parameters(candidates, loops)
    alfven_time = candidates.alfven_time(loops)
    columns["edge_width"] = np.broadcast_to(loops.profile.edge_width, alfven_time.shape)
    radius_km = candidates.radius_km(loops)
    if radius_km is not None and plan.geometry is not Geometry.THIN_TUBE:
        columns["edge_width_km"] = columns["edge_width"] * loops.unit_km(radius_km)
    ratio = np.broadcast_to(loops.radius_over_length, alfven_time.shape)
    columns |= {"radius_over_length": ratio, "alfven_time_s": alfven_time}  # for `doubts.py`
    forecasts = [timing.mode for timing in plan.checks]
    if plan.geometry is Geometry.MEASURED and not plan.uses_kink:
        forecasts.append(Mode(KINK))
    for mode in forecasts:
        if mode.period.key not in columns:
            columns |= _times(_where_verified(candidates, loops, mode), mode, alfven_time)
    if plan.fitted[:2] == (KINK_PERIOD, KINK_DAMPING) and candidates.family.has_steepness:
        columns |= _thin_boundary_estimate(candidates, columns["contrast"])
    return columns


def within_limits(plan: Plan, columns: Columns) -> Mask:
    """Whether each loop exists and breaks none of the plan's limits."""
    allowed = np.isfinite(columns[plan.fitted[0].key])
    for key, (least, greatest) in plan.limits.items():
        allowed &= (least <= columns[key]) & (columns[key] <= greatest)
    return allowed


def rows_at(columns: Columns, which: np.ndarray | slice) -> Columns:
    return {key: column[which] for key, column in columns.items()}


def joined(parts: list[Columns]) -> Columns:
    """The rows of several sets of like columns."""
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


def _times(loops: LoopArray, mode: Mode, alfven_time: np.ndarray) -> Columns:
    return {t.key: loops.seconds(t, alfven_time) for t in (mode.period, mode.damping_time)}


def _where_verified(candidates: Candidates, loops: LoopArray, mode: Mode) -> LoopArray:
    """The loops, with NaN for those whose mode lies beyond what the solver is verified for."""
    beyond = loops.kR(mode) > LARGEST_KR[mode.kind]
    if "steepness" in candidates.plan.free:
        least, most = candidates.family.steepness_range(kink=mode.kind == KINK)
        steepness = loops.profile.steepness
        beyond = beyond | (steepness < 0.999 * least) | (steepness > 1.001 * most)
    return replace(loops, contrast=np.where(beyond, np.nan, loops.contrast))


def _thin_boundary_estimate(candidates: Candidates, contrast: np.ndarray) -> Columns:
    """What the thin-tube, thin-boundary formula makes of the kink times at these contrasts."""
    plan = candidates.plan
    period, damping_time = plan.times[KINK_PERIOD], plan.times[KINK_DAMPING]
    steepness = thin_boundary_steepness(candidates.family, contrast, damping_time / period)
    columns = {"tttb_steepness": steepness}
    if plan.length_km:
        phase_speed = 2 * plan.length_km / period
        columns["tttb_alfven_speed_km_s"] = phase_speed / thin_tube_frequency(contrast, 1.0)
    return columns
