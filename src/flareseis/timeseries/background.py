"""All that is not the oscillation: the trend, and a grid of models of the noise.

The trend is a cubic, decaying exponentials and a bend at the flare's peak. The noise is white plus
a power law. Its covariance is taken to be diagonal in the eigenvectors of a random walk on the
observed times. On even times those are cosines, and on uneven ones they need no interpolation.

The coefficients of the trend and the level of the noise integrate out in closed form. With n
points, the covariance C, the k columns X of the trend and the weighted sum S of squared residuals,

    ln Z = -(ln det C + ln det(X' C^-1 X) + (n - k) ln S) / 2.
"""

from collections.abc import Sequence
from functools import lru_cache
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
UNSMOOTHED_SPECTRA = _KNEES * len(_SLOPES) * (2 + len(_STEEP_BELOW))  # these come first
# Smoothing or interpolation leaves noise that falls away above some share of the Nyquist frequency.
_CUTOFFS = np.geomspace(0.08, 0.7, 7)
_SPLINE_SLOPE = 12
_CUTOFF_SHAPES = ((3e2, 6), (1e4, 6), (1e4, _SPLINE_SLOPE), (1e7, _SPLINE_SLOPE))  # fall, slope
_RED_AT_CUTOFF = (0.001, 0.1)  # the power of a random walk there, over that of the level part
_DOUBT_OF_SMOOTHING = 5.0  # in ln Z; few series are smoothed, and those show it plainly
_SLOWEST_DECAY = 0.15  # of the window; the cubic follows slower ones
_DOUBT_OF_DECAYS = 3.0  # in ln Z, beyond the 1 for each term that Akaike's criterion asks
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
        # Rounded, so that windows which are sampled alike share their bases.
        steps = np.round(np.diff(window.times) / window.cadence, 2)
        errors = np.round(np.log(window.errors / window.errors[0]), 2)
        self._bases = [_basis(steps.tobytes(), errors.tobytes(), decay) for decay in decays]
        self._spectra = len(self._bases[0].weights)
        self.is_steady = np.repeat([decay == STEADY for decay in decays], self._spectra)
        self._whitened_trends: dict[int, np.ndarray] = {}

        design = np.column_stack([self.trend, self.values])
        self._turned = [design.T @ basis.transform.T for basis in self._bases]
        self._factor = self._factor_rows(self._turned, [])
        pivots = np.log([row[-1] for row in self._factor])
        log_determinants = np.concatenate([basis.log_determinants for basis in self._bases])
        self._volumes = log_determinants / 2 + pivots[:-1].sum(axis=0)
        self.log_evidences = -self._volumes - self.freedom * pivots[-1]  # of each model

    def like(self, model: int, window: Series) -> "Background":
        """One whose noise is steady or fades as this model's does, at a fraction of the cost."""
        return Background(window, sorted({STEADY, self._fadings[model // self._spectra]}))

    def simplest_beside(self, columns: np.ndarray) -> "Background":
        """Without the fast decays, if the data have no need of them beside these columns."""
        slow = Background(self.window, self._fadings, has_decays=False)
        decays = _decays(self.window)
        gain = slow.log_evidences_with(np.hstack([columns, decays])).max()
        gain -= slow.log_evidences_with(columns).max()
        return slow if gain < decays.shape[1] + _DOUBT_OF_DECAYS else self

    def log_evidences_with(self, columns: np.ndarray) -> np.ndarray:
        """ln Z of every model of the noise, with the best fit of these columns."""
        return self.nested_log_evidences(columns)[-1]

    def nested_log_evidences(self, columns: np.ndarray) -> np.ndarray:
        """The same with none of the columns, the first, the first two, and so on, as rows."""
        turned = [
            np.vstack([old[:-1], columns.T @ basis.transform.T, old[-1]])
            for old, basis in zip(self._turned, self._bases, strict=True)
        ]
        of_values = self._factor_rows(turned, self._factor[:-1])[-1][self.trend.shape[1] :]
        squares = np.cumsum(of_values[::-1] ** 2, axis=0)[::-1]
        return -self._volumes - self.freedom / 2 * np.log(squares)

    def _factor_rows(self, turned: list[np.ndarray], known: list[np.ndarray]) -> list[np.ndarray]:
        """The rows of Cholesky's factor of X' C^-1 X, of which the first few are known.

        `turned` has X' in each basis. The models lie along the last axis of a row, and are factored
        together, which is several times faster than LAPACK's one at a time.
        """
        first, size = len(known), len(turned[0])
        columns, rows = np.nonzero(np.arange(size)[:, None] <= np.arange(first, size))
        products = np.empty((len(rows), len(turned), self._spectra))
        for decay, (x, basis) in enumerate(zip(turned, self._bases, strict=True)):
            np.matmul(x[first + rows] * x[columns], basis.weights.T, out=products[:, decay])
        normal = products.reshape(len(rows), -1)
        new = np.empty((size - first, size, normal.shape[1]))
        factor = known + [new[j - first, : j + 1] for j in range(first, size)]
        for j, entries in enumerate(np.split(normal, np.searchsorted(columns, range(1, size)))):
            below = new[max(j - first, 0) :]
            floor = _ROUNDING * entries[0] + np.finfo(float).tiny
            entries -= np.einsum("ikm,km->im", below[:, :j], factor[j][:j])
            if j >= first:
                entries[0] = np.maximum(entries[0], 0) + floor
                factor[j][j] = np.sqrt(entries[0])
            below[:, j] = entries / factor[j][j]
        return factor

    def whitened(self, model: int, columns: np.ndarray) -> np.ndarray:
        """The columns less their trend, in coordinates in which this noise is white."""
        transform, weights = self._of_model(model)
        scales = np.sqrt(weights)[:, None]
        if model not in self._whitened_trends:
            self._whitened_trends[model] = np.linalg.qr(scales * (transform @ self.trend))[0]
        trend = self._whitened_trends[model]
        scaled = transform @ columns.reshape(len(columns), -1)
        scaled *= scales
        scaled -= trend @ (trend.T @ scaled)
        return scaled.reshape(columns.shape)

    def colouring(self, model: int) -> np.ndarray:
        """C^1/2, which turns whitened columns back into columns of samples."""
        transform, weights = self._of_model(model)
        return np.linalg.inv(transform) / np.sqrt(weights)

    def white_part(self, model: int, values: np.ndarray) -> np.ndarray:
        """What is left of the values without their trend and the likeliest red noise."""
        return self.colouring(model) @ (self._of_model(model)[1] * self.whitened(model, values))

    def is_cut_off(self, model: int, period: float) -> bool:
        """Whether this noise is that of a spline, and the period at or past its steep fall."""
        if model % self._spectra < UNSMOOTHED_SPECTRA:
            return False
        grid = len(_CUTOFF_SHAPES), len(_RED_AT_CUTOFF), len(_CUTOFFS)
        shape, _, cutoff = np.unravel_index(model % self._spectra - UNSMOOTHED_SPECTRA, grid)
        fall, slope = _CUTOFF_SHAPES[shape]
        ratio = 2 * self.window.cadence / period / _CUTOFFS[cutoff]
        return bool(slope == _SPLINE_SLOPE and 0.6 < ratio < 2 * fall ** (1 / slope))

    def _of_model(self, model: int) -> tuple[np.ndarray, np.ndarray]:
        decay, spectrum = divmod(model, self._spectra)
        return self._bases[decay].transform, self._bases[decay].weights[spectrum]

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


@lru_cache(maxsize=3 * len(FADINGS))
def _basis(step_bytes: bytes, log_error_bytes: bytes, decay: NoiseDecay) -> _Basis:
    """For these steps between the times, in cadences, and these logarithms of the errors."""
    steps, log_errors = np.maximum(np.frombuffer(step_bytes), 0.1), np.frombuffer(log_error_bytes)
    place = np.append(0, np.cumsum(steps)) / steps.sum()
    white = np.exp(log_errors - np.median(log_errors) - decay.white * place)
    red = np.exp(-np.minimum(decay.red * place[1:], _DEEPEST_DECAY))
    stiffness = 1 / (red**2 * steps)
    diagonal = np.append(stiffness, 0) + np.append(0, stiffness)
    squares, vectors = eigh_tridiagonal(diagonal * white**2, -stiffness * white[1:] * white[:-1])
    # The first eigenvector is the constant, which belongs to the trend.
    frequencies = np.sqrt(np.maximum(squares, max(squares[1], 1e-14 * squares[-1])))
    variances = _spectra(frequencies)
    log_determinants = np.log(variances).sum(axis=1) + 2 * np.log(white).sum()
    log_determinants[UNSMOOTHED_SPECTRA:] += 2 * _DOUBT_OF_SMOOTHING
    return _Basis(vectors.T / white, 1 / variances, log_determinants)


def _spectra(frequencies: np.ndarray) -> np.ndarray:
    """The variance of each component over that of the white noise, with a row for each spectrum."""
    knees = np.geomspace(frequencies[1], 3 * frequencies[-1], _KNEES)[:, None, None]
    heights = knees ** _SLOPES[:, None]
    plain = 1 + heights * frequencies ** -_SLOPES[:, None]
    level = 1 + heights * np.hypot(frequencies, frequencies[_LEVEL_BELOW]) ** -_SLOPES[:, None]
    steep = [plain * (1 + (frequencies[bend] / frequencies) ** 4) for bend in _STEEP_BELOW]
    return np.vstack([*plain, *level, *np.vstack(steep), _smoothed_spectra(len(frequencies))])


@lru_cache(maxsize=1)
def _smoothed_spectra(count: int) -> np.ndarray:
    ratios = np.linspace(1 / count, 1, count) / _CUTOFFS[:, None]
    return np.vstack(
        [
            1 + fall * (1 + red / ratios**2) / (1 + ratios**slope)
            for fall, slope in _CUTOFF_SHAPES
            for red in _RED_AT_CUTOFF
        ]
    )
