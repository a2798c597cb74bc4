"""Searches in which the temperature is not given: as an unknown, or for the range that fits."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flareseis.arrays import Real
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.columns import TEMPERATURE, Columns, described, joined
from flareseis.inversion.findings import Findings, Miss
from flareseis.inversion.roots import newton_roots
from flareseis.inversion.space import Plane
from flareseis.loop.model import LoopArray
from flareseis.modes.ideal.solver import LARGEST_BETA

Search = Callable[[Candidates], Findings]

_BETAS = (0.0, 0.3, 1.0, 3.0, LARGEST_BETA)
_UNIT_MK = 30  # a temperature over this is of the size of the plane's coordinates


def fitting_temperatures(candidates: Candidates, search: Search) -> list[float]:
    """The least and greatest temperature at which any loop fits; none if it is not the cause."""
    temperatures: list[float | None] = []
    for found in _at_each_beta(candidates, search):
        temperatures += [*found.bounds.get(TEMPERATURE, [])]
        temperatures += [x for columns in found.answer for x in columns[TEMPERATURE]]
    known = [np.inf if each is None else float(each) for each in temperatures]
    return [min(known), max(known)] if known else []


def solve_for_temperature(found: Findings, search: Search) -> list[Columns]:
    """The loops that fit the plan's `thermometer` too, or else nothing, with the `miss` set.

    The other times are fitted at a few values of beta, and Newton's method goes on from there.
    """
    candidates, plan = found.candidates, found.candidates.plan
    assert plan.thermometer
    scanned = _at_each_beta(candidates, search)
    if not any(each.solutions for each in scanned):
        found.miss = scanned[0].miss
        return []
    near = joined([each.solutions for each in scanned if each.solutions])
    plane = Plane(candidates)
    start = plane.points(near["steepness"], near["contrast"])
    seeds = np.column_stack([start.real, start.imag, near[TEMPERATURE] / _UNIT_MK])

    def loops_at(points: Real) -> LoopArray:
        steepness, contrast = plane.parameters(points[:, 0] + 1j * points[:, 1])
        return candidates.loops(steepness, contrast, temperature_MK=_UNIT_MK * points[:, 2])

    def residuals(points: Real) -> Real:
        loops = loops_at(points)
        return np.column_stack([candidates.mismatch(timing, loops) for timing in plan.used[1:]])

    roots = newton_roots(residuals, seeds, candidates.tolerance)
    roots = roots[plane.depth(roots[:, 0] + 1j * roots[:, 1]) >= 0]
    if not len(roots):
        times = near[plan.thermometer.key]
        found.miss = Miss(plan.thermometer, (float(np.nanmin(times)), float(np.nanmax(times))))
        return []
    return [described(candidates, loops_at(roots))]


def _at_each_beta(candidates: Candidates, search: Search) -> list[Findings]:
    plan = replace(candidates.plan, temperature_MK=None, thermometer=None)
    return [search(replace(candidates, plan=plan, beta=beta)) for beta in _BETAS]
