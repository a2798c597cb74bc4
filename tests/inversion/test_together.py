"""Several events at once."""

import numpy as np
import pandas as pd
import pytest
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop

from flareseis import Event, InputError, invert, read_events
from flareseis.families import chosen_families
from flareseis.inversion.invert import invert_group
from flareseis.inversion.roots import newton_roots
from flareseis.loop import together

LOOPS = [KnownLoop("sine", 0.1 * n, 8 * n, 0.2) for n in (1, 2, 3)]


@pytest.fixture
def calls(monkeypatch):
    """The number of loops in each call of a solver."""
    sizes = []

    def counted(solver):
        return lambda profile, contrast, *rest: (
            sizes.append(len(contrast)) or solver(profile, contrast, *rest)
        )

    monkeypatch.setattr(together, "IDEAL", type(together.IDEAL)(*map(counted, together.IDEAL)))
    together._remembered_frequencies.cache_clear()
    return sizes


def test_events_share_the_solvers_calls_and_keep_their_own_answers(calls):
    events = [loop.event(*SAUSAGE, *KINK, *SIZES) for loop in LOOPS]
    invert(events[0], "sine")
    alone = len(calls)
    results = invert_group(events, chosen_families("sine"))
    assert len(calls) - alone < 1.6 * alone
    for loop, result in zip(LOOPS, results, strict=True):
        assert loop.distance(result.solutions) < 1e-7


def test_events_without_a_size_share_one_grid(calls):
    events = [Event(kink_period=f"{100 + n} s", length="90 Mm") for n in range(40)]
    results = invert(events, "sine")
    assert len(calls) == 1
    fastest = [result.bounds["alfven_speed_km_s"][1] for result in results]
    assert fastest == pytest.approx(fastest[0] * 100 / np.arange(100, 140))


def test_a_list_a_table_and_a_data_frame_with_a_bad_row():
    frame = pd.DataFrame({"kink_period_s": [100, -1, 300], "length_Mm": 90, "contrast": 3})
    for events in (frame, read_events(frame)):
        results = invert(events, "step", jobs=2)
        assert [result.status for result in results] == ["solved", "error", "solved"]
    assert invert([], "step") == []
    with pytest.raises(InputError, match="takes an Event"):
        invert([Event(), "another"])


def test_newtons_method_finds_each_root_once_and_no_false_one():
    def residuals(points):
        x, y = points.T
        return np.column_stack([np.where(x < 2, x * x - 0.25, 1.0), y - x])

    seeds = np.array([[0.4, 0], [0.9, 1], [-0.3, 0], [3, 3], [np.nan, 0]])
    assert newton_roots(residuals, seeds, 1e-8) == pytest.approx(
        np.array([[0.5, 0.5], [-0.5, -0.5]])
    )
