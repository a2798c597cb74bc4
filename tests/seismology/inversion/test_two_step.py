import subprocess
import sys

import numpy as np
import pytest
from synthetic_loops import KnownLoop, random_loop, rows_of

from flareseis import Layer, Step
from flareseis.profiles import SMOOTH_PROFILES
from flareseis.seismology.forward import NAN_ON_FAILURE
from flareseis.seismology.inversion.two_step import (
    Size,
    sausage_curve,
    two_mode_solutions,
    with_kink_times,
)

SINE = Layer("sine", 1)
SIZE = Size(40_000, 4000)


def solve(loop):
    times = *loop.times("sausage"), loop.times("kink")[1]
    return rows_of(two_mode_solutions(loop.member, *times, loop.size))


@pytest.mark.parametrize("profile", SMOOTH_PROFILES)
def test_random_loops_are_recovered(profile):
    rng = np.random.default_rng(SMOOTH_PROFILES.index(profile))
    for loop in (random_loop(rng, profile) for _ in range(2)):
        assert loop.distance(solve(loop)) < 1e-5, loop


@pytest.mark.parametrize(
    "loop",
    [
        KnownLoop("power", 500, 1000, 0.005),
        KnownLoop("power", 1, 1.5, 1.0),
        KnownLoop("sine", 0.001, 1000, 0.02),
        KnownLoop("inverse-parabolic", 0.8, 1.5, 0.3),
        KnownLoop("parabolic", 1.98, 5, 0.1),
    ],
)
def test_the_corners_of_the_ranges_are_included(loop):
    assert loop.distance(solve(loop)) < 1e-5


def damping_along_curve(loop, widths):
    curve = sausage_curve(loop.member.with_steepness(widths), *loop.times("sausage"), loop.size)
    return with_kink_times(loop.member, curve, loop.size)["kink_damping_time_s"]


def widths_with(loop, kink_damping_time_s):
    times = *loop.times("sausage"), kink_damping_time_s
    return two_mode_solutions(loop.member, *times, loop.size)["steepness"]


def test_a_close_pair_round_the_shortest_damping_time():
    loop, widths = KnownLoop("inverse-parabolic", 0.6, 200, 0.05), np.linspace(0.6, 0.66, 301)
    damping = damping_along_curve(loop, widths)
    low, high = widths_with(loop, damping.min() * 1.00001)
    assert low < widths[damping.argmin()] < high < low + 0.003
    assert not widths_with(loop, damping.min() * 0.9999).size


def test_a_jump_between_branches_is_no_solution():
    loop = KnownLoop("linear", 0.6, 4, 1.0)
    damping = damping_along_curve(loop, np.linspace(0.4, 1, 25))
    assert damping.min() < 100 < damping.max()
    assert not ((damping > 80) & (damping < 140)).any()
    assert not (widths_with(loop, 100) < 1).any()


def test_a_step_has_no_solution():
    assert rows_of(two_mode_solutions(Step(), 15, 90, 250, SIZE)) == []


def test_other_solvers_give_their_own_root_in_few_evaluations():
    calls = []

    def more_damped(profile, contrast, kR):
        calls.append(len(contrast))
        omega = NAN_ON_FAILURE.kink(profile, contrast, kR)
        return omega.real + 1.001j * omega.imag

    theirs = two_mode_solutions(SINE, 15, 90, 250, SIZE, NAN_ON_FAILURE._replace(kink=more_damped))
    expected = two_mode_solutions(SINE, 15, 90, 250 * 1.001, SIZE)
    assert theirs["steepness"] == pytest.approx(expected["steepness"], rel=2e-7)
    assert sum(calls) <= 4


def test_the_table_reader_is_not_imported():
    code = (
        "import sys, flareseis.seismology.inversion.two_step; "
        "sys.exit('flareseis.events' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
