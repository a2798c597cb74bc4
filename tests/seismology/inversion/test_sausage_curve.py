from functools import partial

import numpy as np
import pytest
from synthetic_loops import KnownLoop, rows_of

from flareseis import ModeNotFoundError, PowerLaw, Step, sausage_frequency
from flareseis.modes.series import series_sausage
from flareseis.seismology.forward import NAN_ON_FAILURE
from flareseis.seismology.inversion.two_step import Size, sausage_curve, with_kink_times


@pytest.mark.parametrize(
    "loop",
    [
        KnownLoop("power", 0.5, 1000, 0.01),
        KnownLoop("power", 500, 1.5, 3.0),
        KnownLoop("sine", 1.98, 12, 0.4),
        KnownLoop("power", 3, 1 + 3.1808**2 / 0.09, 0.3),  # a hair below the cutoff
    ],
)
def test_a_loop_lies_on_its_curve(loop):
    curve = sausage_curve(loop.member, *loop.times("sausage"), loop.size)
    assert loop.distance(rows_of(curve)) < 1e-7


def test_a_step_in_a_thin_loop():
    omega = sausage_frequency(Step(), 40, 0) / 2.5
    curve = sausage_curve(Step(), 2 * np.pi / omega.real, -1 / omega.imag, Size())
    expected = {"steepness": np.nan, "contrast": 40, "transverse_alfven_time_s": 2.5}
    assert rows_of(curve) == [pytest.approx(expected, nan_ok=True)]


def test_kink_times_are_added_where_there_is_a_loop():
    loop = KnownLoop("power", 50, 900, 0.01)
    curve = sausage_curve(PowerLaw([1, 50]), *loop.times("sausage"), loop.size)
    missing, found = rows_of(with_kink_times(loop.member, curve, loop.size))
    assert missing.pop("steepness") == 1
    assert np.isnan(list(missing.values())).all()
    assert (found["kink_period_s"], found["kink_damping_time_s"]) == pytest.approx(
        loop.times("kink")
    )


def test_the_roots_are_those_of_the_given_solver():
    curve = sausage_curve(
        PowerLaw([2, 190]), 4.3, 43, Size(), NAN_ON_FAILURE._replace(sausage=series_sausage)
    )
    omega = series_sausage(PowerLaw([2, 190]), curve["contrast"], 0)
    assert omega / curve["transverse_alfven_time_s"] == pytest.approx(
        [2 * np.pi / 4.3 - 1j / 43] * 2, rel=1e-9
    )
    ideal = sausage_curve(PowerLaw(190), 4.3, 43, Size())
    assert curve["contrast"][1] != pytest.approx(ideal["contrast"][0], rel=1e-5)


def test_a_failing_solver_is_not_taken_for_no_solution():
    with pytest.raises(ModeNotFoundError, match="more terms"):
        sausage_curve(
            PowerLaw([20]),
            4.3,
            43,
            Size(),
            NAN_ON_FAILURE._replace(sausage=partial(series_sausage, terms=5)),
        )


@pytest.mark.parametrize("period", [-1, np.nan])
def test_invalid_arguments(period):
    with pytest.raises(ValueError, match="must be"):
        sausage_curve(PowerLaw(2), period, 43, Size())
