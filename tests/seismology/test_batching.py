"""Several events at once."""

from functools import lru_cache

import numpy as np
import pandas as pd
import pytest
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop

from flareseis import Event, InputError, invert, read_events
from flareseis.seismology import batching
from flareseis.seismology.inversion.invert import invert_group
from flareseis.seismology.options import Options
from flareseis.seismology.problem import chosen_families

LOOPS = [KnownLoop("sine", 0.1 * n, 8 * n, 0.2) for n in (1, 2, 3)]


@pytest.fixture
def calls(monkeypatch):
    """The number of loops in each call of a solver."""
    sizes = []

    solve = batching._frequencies

    def counted(call, rows):
        omega = solve(call, rows)
        sizes.append(len(omega))
        return omega

    monkeypatch.setattr(batching, "_frequencies", counted)
    monkeypatch.setattr(batching, "_remembered_frequencies", lru_cache(counted))
    return sizes


def test_events_share_the_solvers_calls_and_keep_their_own_answers(calls):
    events = [loop.event(*SAUSAGE, *KINK, *SIZES) for loop in LOOPS]
    invert(events[0], "sine")
    alone = len(calls)
    results = invert_group(events, chosen_families("sine"), Options())
    assert len(calls) - alone < 2 * alone
    for loop, result in zip(LOOPS, results, strict=True):
        assert loop.distance(result.solutions) < 1e-7


def test_events_without_a_size_share_one_grid(calls):
    events = [Event(kink_period=f"{100 + n} s", length="90 Mm") for n in range(40)]
    results = invert(events, "sine")
    assert sum(calls) < 200  # for 40 grids of 78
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
