"""The rivals of an oscillation: one or two steps or peaks, which a damped cosine fits well too.

They are chosen from a grid of shapes, times and widths by orthogonal matching pursuit.
"""

import numpy as np

from flareseis.timeseries.background import Background

# The price of each in ln Z: 8 for the choice among some 3,000, 4.5 for its height, as for the
# amplitude of the wave, and 1.5 for what three columns gain from noise alone.
TRANSIENT_PENALTY = 14.0

_WIDTHS = np.geomspace(1 / 16, 1, 7)  # in periods; others do not pass for this wave
_SHAPES = (
    lambda x: np.exp(-(x**2) / 2),  # a rounded peak
    lambda x: np.exp(np.minimum(4 * x, -x)),  # a fast rise and a slow decay
    lambda x: np.tanh(2 * x),  # a step
)
_FARTHEST = 12  # widths; every shape is level beyond them
_NUDGE = 0.1  # of a width


def transients(background: Background, noise: int, period: float) -> np.ndarray:
    """The columns of the best two, the stronger first.

    Each has three: itself, and its neighbours in time and in width, since the grid is coarse.
    """
    window = background.window
    elapsed = window.times - window.start
    grid = [
        (centre, width)
        for width in np.unique(np.maximum(_WIDTHS * period, window.cadence / 2))
        for centre in np.unique(np.round(elapsed / (0.7 * width))) * 0.7 * width
    ]
    centres, widths = np.transpose(grid)
    places = np.clip((elapsed[:, None] - centres) / widths, -_FARTHEST, _FARTHEST)
    coarse = places.astype(np.float32)  # its functions are several times faster
    shapes = background.whitened(noise, np.hstack([shape(coarse) for shape in _SHAPES]))
    squares = np.einsum("ij,ij->j", shapes, shapes)
    values = background.whitened(noise, background.values)

    def best_beside(other: np.ndarray) -> np.ndarray:
        taken = np.linalg.qr(background.whitened(noise, other))[0] if other.size else other
        rest = values - taken @ (taken.T @ values)
        left = squares - np.sum((taken.T @ shapes) ** 2, axis=0)
        gains = (rest @ shapes) ** 2 / np.maximum(left, 1e-6 * squares + 1e-12 * squares.max())
        shape, place = divmod(int(np.argmax(gains)), len(grid))
        x = places[:, place]
        return _SHAPES[shape](np.column_stack([x, x + _NUDGE, x * (1 + _NUDGE)]))

    first = best_beside(np.empty((len(window), 0)))
    for _ in range(2):  # the best single one may be a compromise between the two
        second = best_beside(first)
        first = best_beside(second)
    return np.hstack([first, second])
