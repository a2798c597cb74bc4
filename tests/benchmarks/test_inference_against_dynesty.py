import numpy as np
import pytest

from benchmarks.inference import EVENTS, Result, print_comparison, with_dynesty, with_flareseis

# From `python -m benchmarks.inference compare`: the figures of its LABELS, then their errors.
DYNESTY = {
    ("2013", "power"): (  # 8 runs of 1000 live points
        [-21.604, 9.4798, 10.907, 12.429, 25.471, 27.758, 29.896, 571.21, 614.1, 663.41],
        [0.034, 0.0067, 0.01, 0.019, 0.019, 0.02, 0.023, 0.44, 0.28, 0.69],
    ),
    ("2013-hot", "power"): (  # 8 runs of 1000 live points
        [-20.751, 14.49, 16.539, 18.724, 24.274, 26.298, 28.284, 378.13, 451, 521.21],
        [0.022, 0.018, 0.016, 0.014, 0.0097, 0.017, 0.021, 0.52, 0.69, 0.87],
    ),
    ("kink-only", "sine"): (  # 10 runs of 10,000 live points
        [-14.944, 0.16656, 0.2137, 0.30573, 5.0223, 32.479, 208.39, 673.04, 755.08, 857.38],
        [0.0063, 0.00014, 0.00013, 0.0004, 0.032, 0.14, 0.31, 0.25, 0.15, 0.33],
    ),
    ("2013", "linear"): (  # 8 runs of 500 live points
        [-21.269, 0.15715, 0.17552, 0.19659, 25.356, 27.613, 29.756, 584.2, 626.78, 675.37],
        [0.027, 0.00019, 0.00011, 0.00012, 0.022, 0.021, 0.02, 0.38, 0.41, 0.7],
    ),
    ("2013", "parabolic"): (  # 8 runs of 500 live points
        [-21.298, 0.227, 0.25737, 0.29357, 25.098, 27.343, 29.492, 579.36, 622.48, 672.1],
        [0.035, 0.00029, 0.00029, 0.00055, 0.025, 0.027, 0.026, 0.26, 0.55, 0.42],
    ),
    ("2013", "inverse-parabolic"): (  # 8 runs of 500 live points
        [-21.03, 0.24402, 0.27495, 0.31115, 28.522, 31.135, 33.611, 562.1, 603.76, 652.26],
        [0.029, 0.00036, 0.00044, 0.00042, 0.029, 0.009, 0.039, 0.42, 0.48, 0.66],
    ),
    ("2013", "sine"): (  # 8 runs of 500 live points
        [-20.965, 0.26082, 0.29314, 0.332, 27.006, 29.42, 31.698, 565.04, 607.15, 655.57],
        [0.049, 0.00028, 0.00028, 0.00058, 0.029, 0.019, 0.016, 0.45, 0.28, 0.83],
    ),
    ("kink-only", "power"): (  # 10 runs of 10,000 live points
        [-15.052, 7.8705, 13.247, 17.671, 3.9157, 26.703, 194.5, 648.65, 731.2, 833.17],
        [0.0066, 0.014, 0.0072, 0.012, 0.011, 0.15, 0.87, 0.24, 0.18, 0.31],
    ),
}


@pytest.mark.parametrize(("event", "profile"), DYNESTY)
def test_agreement_with_recorded_runs(event, profile):
    values = DYNESTY[event, profile][0]
    ours = with_flareseis(EVENTS[event], profile)
    assert ours.values[0] == pytest.approx(values[0], abs=0.1)
    assert ours.values[1:] == pytest.approx(values[1:], rel=0.01)


def test_a_short_live_run_agrees_roughly_with_the_record():
    values = DYNESTY["2013", "sine"][0]
    live = with_dynesty(EVENTS["2013"], "sine", runs=2, live_points=150)
    assert live.values[0] == pytest.approx(values[0], abs=0.6)
    assert live.values[1:] == pytest.approx(values[1:], rel=0.04)


@pytest.mark.parametrize(
    ("place", "factor", "met"), [(0, 1, True), (0, 1.006, False), (5, 1.02, False)]
)
def test_the_comparison_can_fail(place, factor, met):
    values, errors = map(np.array, DYNESTY["2013", "power"])
    shifted = values.copy()
    shifted[place] *= factor
    assert print_comparison(Result(shifted, errors, 1), Result(values, errors, 1)) is met
