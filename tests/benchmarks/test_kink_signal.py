import pytest

from benchmarks.kink_signal import compare, derived_threshold, onset
from flareseis import Layer, PowerLaw
from flareseis.modes.strong_damping import SIGNAL_TOLERANCE, STRONG_DAMPING_BELOW


@pytest.mark.parametrize(
    ("thin", "thick", "contrast"),
    [
        (Layer("linear", 0.2), Layer("linear", 0.35), 20),
        (Layer("linear", 0.15), Layer("linear", 0.3), 2),
        (Layer("parabolic", 0.3), Layer("parabolic", 1.4), 20),
        (Layer("inverse-parabolic", 0.3), Layer("inverse-parabolic", 0.6), 100),
        (Layer("sine", 0.3), Layer("sine", 1.5), 3),
        (PowerLaw(10), PowerLaw(2), 20),
    ],
)
def test_loops_on_both_sides_of_the_threshold(thin, thick, contrast):
    near, far = (compare(profile, contrast, length=10) for profile in (thin, thick))
    assert near.departure < SIGNAL_TOLERANCE < far.departure
    assert (near.is_marked, near.signal_is_marked) == (False, False)
    assert (far.is_marked, far.signal_is_marked) == (True, True)


def test_the_earliest_onset_gives_the_threshold():
    start = onset([compare(Layer("linear", width), 100, 5) for width in (0.2, 0.3, 0.4)])
    assert start.departure == pytest.approx(SIGNAL_TOLERANCE, abs=0.005)
    assert derived_threshold([start]) == STRONG_DAMPING_BELOW


def test_thin_layers_have_no_onset():
    assert onset([compare(Layer("sine", width), 20, 10) for width in (0.1, 0.2)]) is None
