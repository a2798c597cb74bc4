"""All that is not the oscillation: the trend, and a grid of models of the noise.

The trend is a cubic, decaying exponentials and a bend at the flare's peak. The noise is white plus
a power law. Its covariance is taken to be diagonal in the eigenvectors of a random walk on the
observed times. On even times those are cosines, and on uneven ones they need no interpolation.

The coefficients of the trend and the level of the noise integrate out in closed form. With n
points, the covariance C, the k columns X of the trend and the weighted sum S of squared residuals,

    ln Z = -(ln det C + ln det(X' C^-1 X) + (n - k) ln S) / 2.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal, orth

from flareseis.timeseries.series import Series


class NoiseDecay(NamedTuple):
    """By how many e-foldings the amplitudes of the white and the red noise fall in the window."""

    white: float
    red: float


STEADY = NoiseDecay(0, 0)
FADINGS = (
    STEADY,
    NoiseDecay(0, 2),
    NoiseDecay(0, 5),
    NoiseDecay(0, 12),
    NoiseDecay(1, 2),  # photon noise
    NoiseDecay(2.5, 4),
)
_DEEPEST_DECAY = 5  # e-foldings; beyond them the eigenvalues would be lost to rounding

_SLOPES = np.array([1, 1.5, 2, 3, 4])
_KNEES = 12  # frequencies at which the red noise may equal the white
# The eigenvector below which the spectrum may steepen, to take up what the trend misses,
# or level off, as that of noise with a short memory does.
_STEEP_BELOW = (4, 9, 18)
_LEVEL_BELOW = 14
_SLOWEST_DECAY = 0.15  # of the window; the cubic follows slower ones
_DOUBT_OF_DECAYS = 1.0  # in ln Z, beyond the 1 for each term that Akaike's criterion asks
_ROUNDING = 1e-12  # relative, in a sum of squares; it keeps data without noise from giving ln 0


class Background:
    """A model of the noise is a number, which counts through the spectra of each decay in turn."""

    def __init__(
        self, window: Series, decays: Sequence[NoiseDecay] = FADINGS, *, has_decays: bool = True
    ) -> None:
        self.window, self._fadings = window, decays
        self.trend = _trend_columns(window, has_decays)
        self.freedom = len(window) - self.trend.shape[1]
        self.values = window.values - self.trend @ (self.trend.T @ window.values)
        self._bases = [_basis(window, decay) for decay in decays]
        self._spectra = len(self._bases[0].weights)
        self.is_steady = np.repeat([decay == STEADY for decay in decays], self._spectra)
        self._whitened_trends: dict[int, np.ndarray] = {}

    def simplest_beside(self, columns: np.ndarray) -> "Background":
        """Without the fast decays, if the data have no need of them beside these columns."""
        slow = Background(self.window, self._fadings, has_decays=False)
        decays = _decays(self.window)
        gain = slow.log_evidences(np.hstack([columns, decays]))[1].max()
        gain -= slow.log_evidences(columns)[1].max()
        return slow if gain < decays.shape[1] + _DOUBT_OF_DECAYS else self

    def log_evidences(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """ln Z of every model of the noise: without the columns, and with their best fit."""
        terms = self.trend.shape[1]
        design = np.column_stack([self.trend, orth(columns), self.values])
        size = design.shape[1]
        without, with_columns = [], []
        for basis in self._bases:
            turned = basis.transform @ design
            products = (turned[:, :, None] * turned[:, None, :]).reshape(len(turned), -1)
            normal = (basis.weights @ products).reshape(-1, size, size)
            factor = np.linalg.cholesky(normal * (1 + _ROUNDING * np.eye(size)))
            pivots = np.diagonal(factor, axis1=1, axis2=2)
            volume = basis.log_determinants / 2 + np.log(pivots[:, :terms]).sum(axis=1)
            squares = np.sum(factor[:, -1, terms:] ** 2, axis=1)
            without.append(-volume - self.freedom / 2 * np.log(squares))
            with_columns.append(-volume - self.freedom * np.log(pivots[:, -1]))
        return np.concatenate(without), np.concatenate(with_columns)

    def whitened(self, model: int, columns: np.ndarray) -> np.ndarray:
        """The columns less their trend, in coordinates in which this noise is white."""
        if model not in self._whitened_trends:
            self._whitened_trends[model] = np.linalg.qr(self.scaled(model, self.trend))[0]
        trend = self._whitened_trends[model]
        scaled = self.scaled(model, columns.reshape(len(columns), -1))
        return (scaled - trend @ (trend.T @ scaled)).reshape(columns.shape)

    def scaled(self, model: int, columns: np.ndarray) -> np.ndarray:
        """C^-1/2 times the columns."""
        decay, spectrum = divmod(model, self._spectra)
        basis = self._bases[decay]
        return np.sqrt(basis.weights[spectrum])[:, None] * (basis.transform @ columns)

    def log_gain(self, explained: np.ndarray) -> np.ndarray:
        """The rise of ln Z where this share of the sum of squares is explained."""
        return -self.freedom / 2 * np.log(np.maximum(1 - explained, 0) + _ROUNDING)


def explained_share(overlaps: np.ndarray, squares: np.ndarray, cross: np.ndarray) -> np.ndarray:
    """Least squares for a cosine and a sine, and data of unit length.

    `overlaps` has the products of each with the data, `squares` those of each with itself, and
    `cross` that of one with the other.
    """
    (cosine, sine), (cosine_square, sine_square) = overlaps, squares
    fitted = cosine**2 * sine_square - 2 * cosine * sine * cross + sine**2 * cosine_square
    determinant = cosine_square * sine_square - cross**2
    is_regular = determinant > 1e-9 * (cosine_square + sine_square) ** 2
    return np.divide(fitted, determinant, out=np.zeros_like(fitted), where=is_regular)


def _trend_columns(window: Series, has_decays: bool) -> np.ndarray:
    """Orthonormal."""
    columns = [((window.times - window.start) / window.duration) ** power for power in range(4)]
    if window.start < window.peak < window.end:  # a flare's rise and decay may meet in a cusp
        after = np.maximum(window.times - window.peak, 0) / window.duration
        columns += [after, after**2]
    if has_decays:
        columns.append(_decays(window))
    return orth(np.column_stack([*columns, window.known]), rcond=1e-9)


def _decays(window: Series) -> np.ndarray:
    """Exponentials whose time scales fall by threes, down to the cadence."""
    slowest = _SLOWEST_DECAY * window.duration
    scales = slowest / 3 ** np.arange(np.log(slowest / window.cadence) / np.log(3))
    return np.exp(-np.divide.outer(window.times - window.start, scales))


class _Basis(NamedTuple):
    transform: np.ndarray  # from the samples to independent components, by rising frequency
    weights: np.ndarray  # their inverse variances, with a row for each spectrum
    log_determinants: np.ndarray


def _basis(window: Series, decay: NoiseDecay) -> _Basis:
    place = (window.times - window.start) / window.duration
    white = window.errors / np.median(window.errors) * np.exp(-decay.white * place)
    red = np.exp(-np.minimum(decay.red * place[1:], _DEEPEST_DECAY))
    steps = np.maximum(np.diff(window.times) / window.cadence, 0.1)
    stiffness = 1 / (red**2 * steps)
    diagonal = np.append(stiffness, 0) + np.append(0, stiffness)
    squares, vectors = eigh_tridiagonal(diagonal * white**2, -stiffness * white[1:] * white[:-1])
    # The first eigenvector is the constant, which belongs to the trend.
    frequencies = np.sqrt(np.maximum(squares, max(squares[1], 1e-14 * squares[-1])))
    variances = _spectra(frequencies)
    log_determinants = np.log(variances).sum(axis=1) + 2 * np.log(white).sum()
    return _Basis(vectors.T / white, 1 / variances, log_determinants)


def _spectra(frequencies: np.ndarray) -> np.ndarray:
    """The variance of each component over that of the white noise, with a row for each spectrum."""
    knees = np.geomspace(frequencies[1], 3 * frequencies[-1], _KNEES)[:, None, None]
    plain = 1 + (knees / frequencies) ** _SLOPES[:, None]
    level = 1 + (knees / np.hypot(frequencies, frequencies[_LEVEL_BELOW])) ** _SLOPES[:, None]
    steep = [plain * (1 + (frequencies[bend] / frequencies) ** 4) for bend in _STEEP_BELOW]
    return np.reshape([plain, level, *steep], (-1, len(frequencies)))
