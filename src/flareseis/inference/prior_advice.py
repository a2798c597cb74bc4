"""Find out whether a default prior is what rules the data out, and say how to widen it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from flareseis.families import Family
from flareseis.inference.priors import WIDEST, Prior
from flareseis.inference.result import Model

_ROOM = 2  # a widened prior reaches this factor beyond the data's 68 % interval


def widening_advice(
    models: Sequence[Model],
    families: Sequence[Family],
    given: Collection[str],
    sample_with: Callable[[Mapping[str, Prior]], list[Model]],
) -> Iterator[str]:
    """`sample_with` repeats the inference roughly, with some priors replaced."""
    widest = dict(WIDEST)
    for profile in (family.profile for family in families if family.steepness is None):
        if default := profile.steepness_prior:
            widest[default.name] = Prior(*profile.steepness_range(kink=True))
    in_use = {name for model in models for name, _ in model.priors.values()}
    widest = {name: prior for name, prior in widest.items() if name in in_use - set(given)}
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
            yield (
                f"The default prior on {name}, {prior.low:g} to {prior.high:g}, is what {effect}: "
                f"the data ask for about {median:.3g} ({best.profile}). To widen it, give "
                f"--prior {name}={_rounded(low)}:{_rounded(high)} (in Python, priors=...)."
            )


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"
