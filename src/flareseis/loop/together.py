"""Run many searches side by side, so that the solvers get all their loops in one call.

A search asks the solvers for a few dozen loops at a time, and the solvers are several times faster
on hundreds. So each search runs in a greenlet, which pauses where it calls a solver. Once all have
paused, their loops are solved together and they go on. The searches know nothing of this.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from greenlet import getcurrent, greenlet

from flareseis.arrays import Complex, Real
from flareseis.inversion.candidates import Candidates
from flareseis.loop.model import IDEAL, Solvers
from flareseis.loop.timings import KINDS
from flareseis.profiles import Profile

Outcome = TypeVar("Outcome")


class _Request(NamedTuple):
    family: Profile
    kind: str
    keywords: tuple[str, ...]
    loops: Real  # rows of steepness, contrast, kR and each keyword's values


def side_by_side(
    search: Callable[[Candidates], Outcome], everyone: Sequence[Candidates]
) -> list[Outcome]:
    """`search` applied to each. Its outcome must not call the solvers any more."""
    outcomes: dict[int, Outcome] = {}

    def run(number: int) -> None:
        candidates = everyone[number]
        pausing = Solvers(*(partial(_pause, candidates.family, kind) for kind in KINDS))
        outcomes[number] = search(replace(candidates, solvers=pausing))

    replies: dict[greenlet, Any] = {greenlet(run): number for number in range(len(everyone))}
    while replies:
        waiting = defaultdict(list)
        for worker, reply in replies.items():
            if (request := worker.switch(reply)) is not None:
                waiting[id(request.family), request.kind, request.keywords].append(
                    (worker, request)
                )
        replies = {}
        for group in waiting.values():
            workers, requests = zip(*group, strict=True)
            replies.update(zip(workers, _solved(requests), strict=True))
    return [outcomes[number] for number in range(len(everyone))]


def _pause(
    family: Profile, kind: str, profile: Profile, contrast: Real, kR: Real, **keywords: Real
) -> Complex:
    loops = np.array([profile.steepness, contrast, kR, *keywords.values()])
    scheduler = getcurrent().parent
    assert scheduler is not None
    return scheduler.switch(_Request(family, kind, tuple(keywords), loops))


def _solved(requests: Sequence[_Request]) -> list[Complex]:
    """Events that lack a size all ask for the same grid, which is solved once."""
    family, kind, keywords, _ = requests[0]
    keys = [request.loops.T.tobytes() for request in requests]
    sizes = {key: request.loops.shape[1] for key, request in zip(keys, requests, strict=True)}
    solve = _frequencies if len(sizes) == len(requests) else _remembered_frequencies
    omega = solve(family, kind, keywords, b"".join(sizes))
    parts = dict(zip(sizes, np.split(omega, np.cumsum([*sizes.values()])[:-1]), strict=True))
    return [parts[key] for key in keys]


def _frequencies(family: Profile, kind: str, keywords: tuple[str, ...], loops: bytes) -> Complex:
    steepness, contrast, kR, *others = np.frombuffer(loops).reshape(-1, 3 + len(keywords)).T
    heat = dict(zip(keywords, others, strict=True))
    return getattr(IDEAL, kind)(family.with_steepness(steepness), contrast, kR, **heat)


_remembered_frequencies = lru_cache(maxsize=64)(_frequencies)  # for the next group of events
