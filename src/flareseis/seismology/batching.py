"""Run many searches side by side, so that the solvers get all their loops in one call.

A search asks the solvers for a few dozen loops at a time, and a call costs as much as a hundred
loops. So each search runs in a greenlet, which pauses where it calls a solver. Once all have
paused, their loops are solved together and they go on. The searches know nothing of this.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
from greenlet import getcurrent, greenlet

from flareseis.arrays import Complex, Real
from flareseis.profiles import Profile

Outcome = TypeVar("Outcome")


class _Call(NamedTuple):
    """What the loops of one call have in common."""

    solver: Callable[..., Complex]
    family: Profile
    names: tuple[str, ...]  # of the solver's arguments that are arrays
    options: tuple[tuple[str, Any], ...]


class _Search(greenlet):
    """Tells our greenlets from any that the caller's own program runs."""


def grouped(rows: Sequence[Outcome], largest: int, fewest: int) -> list[Sequence[Outcome]]:
    """Equal groups, and enough of them that a short table, too, is shared among the cores.

    They do not depend on the number of cores, and so neither does the last digit of a result.
    """
    count = max(math.ceil(len(rows) / largest), fewest)
    size = math.ceil(len(rows) / count) or 1
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def run_batched(searches: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    """What each of the searches returns."""
    outcomes: dict[int, Outcome] = {}

    def run(number: int) -> None:
        outcomes[number] = searches[number]()

    replies: dict[greenlet, Any] = {_Search(run): number for number in range(len(searches))}
    while replies:
        waiting: dict[_Call, dict[greenlet, Real]] = defaultdict(dict)
        for worker, reply in replies.items():
            if (request := worker.switch(reply)) is not None:
                call, rows = request
                waiting[call][worker] = rows
        replies = {}
        for call, requests in waiting.items():
            replies.update(zip(requests, _solved(call, list(requests.values())), strict=True))
    return [outcomes[number] for number in range(len(searches))]


def solve_batched(
    solver: Callable[..., Complex],
    family: Profile,
    names: tuple[str, ...],
    rows: Real,
    options: Mapping[str, Any],
) -> Complex:
    """The frequency for each row, which holds a steepness and then the named arguments.

    Within `run_batched` it waits for the other searches; elsewhere it calls the solver at once.
    """
    call, current = _Call(solver, family, names, tuple(options.items())), getcurrent()
    if isinstance(current, _Search):
        assert current.parent is not None
        return current.parent.switch((call, rows))
    return _frequencies(call, rows.tobytes())


def _solved(call: _Call, requests: Sequence[Real]) -> list[Complex]:
    """Events that lack a size all ask for the same grid, which is solved once."""
    keys = [rows.tobytes() for rows in requests]
    sizes = {key: len(rows) for key, rows in zip(keys, requests, strict=True)}
    solve = _frequencies if len(sizes) == len(requests) else _remembered_frequencies
    omega = solve(call, b"".join(sizes))
    parts = dict(zip(sizes, np.split(omega, np.cumsum([*sizes.values()])[:-1]), strict=True))
    return [parts[key] for key in keys]


def _frequencies(call: _Call, rows: bytes) -> Complex:
    steepness, contrast, kR, *others = np.frombuffer(rows).reshape(-1, 1 + len(call.names)).T
    keywords = dict(zip(call.names[2:], others, strict=True)) | dict(call.options)
    return call.solver(call.family.with_steepness(steepness), contrast, kR, **keywords)


_remembered_frequencies = lru_cache(maxsize=64)(_frequencies)  # for the next group of events
