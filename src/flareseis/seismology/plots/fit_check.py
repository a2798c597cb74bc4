"""The times that the loops of a result predict, set beside the measured ones."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.io.figures import GREY, legend_above
from flareseis.io.write import Record
from flareseis.quantities import ALL, MEASURABLE
from flareseis.seismology.plots.colours import profile_colours
from flareseis.text import number

_BAND_WIDTH = 0.8  # of the space that each time has


def draw_fit_check(axes: Axes, result: Record) -> None:
    """Each prediction over its measurement, whose error is a grey band."""
    timings = Event.from_record(result["measurements"]).timings
    measured = {MEASURABLE[name].key: x for name, x in timings.items() if x.has_value}
    predictions = defaultdict(list)
    for profile, key, *interval in _predictions(result):
        if key in measured:
            place = list(measured).index(key)
            predictions[profile].append((place, *np.divide(interval, measured[key].value)))
    if not predictions:
        raise InputError(
            f"{result['name']} has no predicted times; its status is {result['status']!r}"
        )

    axes.axhline(1, color=GREY, linewidth=0.8)
    for place, known in enumerate(measured.values()):
        if known.error:
            below, above = (side or known.error for side in (known.minus, known.plus))
            height, bottom = (below + above) / known.value, 1 - below / known.value
            axes.bar(place, height, _BAND_WIDTH, bottom, color="0.88", label="measured")
    shifts = np.linspace(-_BAND_WIDTH, _BAND_WIDTH, len(predictions) + 2)[1:-1] / 2
    colours = profile_colours(result["profiles"])
    for (profile, points), shift in zip(predictions.items(), shifts, strict=True):
        place, low, middle, high = np.transpose(points)
        bars = np.maximum([middle - low, high - middle], 0)
        axes.errorbar(place + shift, middle, bars, fmt="o", color=colours[profile], label=profile)
    labels = [f"{ALL[key].math}\n{number(x.value)} s" for key, x in measured.items()]
    axes.set_xticks(range(len(labels)), labels)
    axes.set(xlim=(-0.6, len(labels) - 0.4), ylabel="Predicted / measured")
    axes.use_sticky_edges = False
    axes.margins(y=0.12)
    legend_above(axes)


def _predictions(result: Record) -> Iterator[tuple[str, str, float, float, float]]:
    """A posterior's 68 % interval, each solution, or the range along each profile's curves."""
    for model in result.get("models", ()):
        for key, estimate in model.get("predicted", {}).items():
            yield model["profile"], key, estimate["p16"], estimate["median"], estimate["p84"]
    for loop in result.get("solutions", ()):
        yield from (
            (loop["profile"], key, x, x, x) for key, x in loop.items() if key.endswith("_s")
        )
    along = defaultdict(list)
    for loop in result["curves"] if result["status"] == "curve" else ():
        for key in (key for key in loop if key.endswith("_s")):
            along[loop["profile"], key].append(loop[key])
    for (profile, key), times in along.items():
        yield profile, key, min(times), float(np.median(times)), max(times)
