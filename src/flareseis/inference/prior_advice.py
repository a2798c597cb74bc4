"""Find out whether a default prior is what rules the data out, and say how to widen it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from flareseis.inference.priors import Prior
from flareseis.inference.result import Model
from flareseis.inversion.plan import search_range
from flareseis.problem import Problem
from flareseis.remarks import Remark

_ROOM = 2  # a widened prior reaches this factor beyond the data's 68 % interval


def widening_advice(
    models: Sequence[Model],
    problems: Sequence[Problem],
    given: Collection[str],
    sample_with: Callable[[Mapping[str, Prior]], list[Model]],
) -> Iterator[Remark]:
    """`sample_with` repeats the inference roughly, with some priors replaced."""
    widest: dict[str, Prior] = {}
    for problem, model in zip(problems, models, strict=True):
        for key, (name, _) in model.priors.items():
            ends = search_range(key, problem.family, ideal_kink=not problem.model.signal)
            if name not in given:  # the layers share one, which must suit them all
                widest[name] = min(Prior(*ends), widest.get(name, Prior(*ends)))
    if not widest:
        return
    fitting = [model for model in sample_with(widest) if model.fits]
    if not fitting:
        return
    best = max(fitting, key=lambda model: model.probability)
    (before,) = (model for model in models if model.profile == best.profile)
    effect = "holds the answer back" if any(m.fits for m in models) else "rules the data out"
    for parameter, (name, prior) in before.priors.items():
        low, median, high, _ = best.estimates[parameter]
        is_outside = not prior.low <= median <= prior.high
        if name in widest and is_outside and parameter not in best.prior_dominated:
            low = max(min(prior.low, low / _ROOM), widest[name].low)
            high = min(max(prior.high, high * _ROOM), widest[name].high)
            yield Remark(
                "prior-edge",
                f"The default prior on {name}, {prior.low:g} to {prior.high:g}, is what {effect}: "
                f"the data ask for about {median:.3g} ({best.profile}). To widen it, give "
                f"--prior {name}={_rounded(low)}:{_rounded(high)} (in Python, priors=...).",
            )


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"
