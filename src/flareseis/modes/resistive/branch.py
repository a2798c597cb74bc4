"""Following the resistive kink eigenvalue down from high Rm, and verifying it.

Alfven waves run between the resonance and each edge of the profile, and come back changed by
exp(i Phi), where Phi = integral of kappa dr grows as sqrt(Rm). Once Im Phi is large they are gone,
and a single eigenvalue lies next to the ideal quasi-mode: the plateau. Below it the eigenvalue
spirals with Phi among the resistive Alfven modes, and has to be followed in steps.

If Im Phi < 0 there is no plateau: see `modes/alfven_waves.py`.
"""

import numpy as np

from flareseis.errors import ModeNotFoundError
from flareseis.modes.resistive.elements import Discretisation, Root
from flareseis.modes.resistive.path import ResonantPath

_PLATEAU_EFOLDS = 7.0  # Im Phi at which the plateau begins
_TRACKING_DEGREE, _DEGREE, _CHECK_DEGREE = 8, 9, 12
_ACCURACY = 2e-8  # relative agreement demanded of the last two degrees
_NOISE = 1e-6  # relative changes in omega below this do not limit a step
_LONGEST_STEP, _SHORTEST_STEP = 0.7, 1e-5  # in ln Rm
_MAX_STEPS = 2000  # several for each of _MAX_RADIANS
# The rest were set by trial. The tests check them against steps five times shorter.
_PLATEAU_TOLERANCE, _COARSE_TOLERANCE = 1e-5, 1e-7  # of Newton's method, relative to omega
_STEP_TOLERANCE = 0.03  # the same on the way, relative to the step in omega
_PLATEAU_REACH = 0.02  # relative distance from the quasi-mode within which its eigenvalue lies
_SAME_NORM, _SMOOTH_NORM = 0.3, 0.4  # relative change of a mode's norm on refining, and in a step
_SMOOTH_MISS = 0.15  # by which the trapezoidal rule may miss, relative to a step's motion
_LEAST_SPAN = 0.1  # of the next step: a shorter last one gives too noisy a curvature
_LEAST_MOTION = 30  # times the noise
_AIMED_ROUGHNESS, _GREATEST_GROWTH, _RETREAT = 0.7, 2, 2.5  # set the next step's length
_SURVIVING_EFOLDS = 1.5 * _PLATEAU_EFOLDS  # a wave that is damped less limits the step
# Only for naming an obstacle: Re omega / |omega|, and the relative distance from k v_Ae.
_OVERDAMPED, _NEAR_CONTINUUM = 0.05, 0.01
_MAX_RADIANS = 500  # of Phi to follow through; the work grows as its square


class NoPlateauError(ModeNotFoundError):
    """The Alfven waves do not die out as Rm grows."""


class FarFromQuasiModeError(ModeNotFoundError):
    """They do, but the eigenvalue is not where the plateau should be."""


class Branch:
    """The kink branch of one loop. A `pace` below 1 shortens every step in Rm by that factor."""

    def __init__(self, path: ResonantPath, pace: float = 1) -> None:
        self.path, self.pace = path, pace
        decay = path.phases.imag.min()
        if not path.waves_die_out:
            raise NoPlateauError(
                f"the ideal quasi-mode ({path.omega:.6g}) is damped more strongly than the "
                "resistive Alfven modes beside it, so no resistive eigenvalue tends to it as Rm "
                "grows; the profile is too thick"
            )
        self.plateau_reynolds = float((_PLATEAU_EFOLDS / decay) ** 2)
        self._trail: list[Root] = []
        self._step = _LONGEST_STEP

    def at(self, reynolds: float) -> Root:
        """The eigenvalue, roughly. Successive calls at falling Rm carry on from each other."""
        if reynolds >= self.plateau_reynolds:
            return self._on_plateau(reynolds)
        if not self._trail or self._trail[-1].reynolds < reynolds:
            self._start_trail(reynolds)
        for _ in range(int(_MAX_STEPS / self.pace)):
            if self._trail[-1].reynolds == reynolds:
                return self._trail[-1]
            if self._step < _SHORTEST_STEP:
                break
            self._try_step(reynolds)
        last = self._trail[-1]
        raise ModeNotFoundError(
            f"the kink branch cannot be followed below Rm = {last.reynolds:.3g} "
            f"(omega = {last.omega:.6g}), where {self._obstacle(last)}"
        )

    def verified(self, root: Root) -> complex:
        """The eigenvalue to full accuracy, on a mesh where two polynomial degrees agree."""
        size = abs(root.omega)
        for refinement in (1, 2, 4):
            ends = self.path.mesh(root.omega, root.reynolds, refinement)
            coarse = self._solve(root.reynolds, root.omega, ends, _DEGREE, _COARSE_TOLERANCE * size)
            fine = coarse and self._solve(
                root.reynolds, coarse.omega, ends, _CHECK_DEGREE, _ACCURACY * size, iterations=1
            )
            if fine and abs(fine.norm / root.norm - 1) < _SAME_NORM:
                return fine.omega
        raise ModeNotFoundError(
            f"the resistive eigenvalue near {root.omega:.6g} at Rm = {root.reynolds:.3g} does "
            "not converge as the mesh is refined"
        )

    def _solve(
        self,
        reynolds: float,
        guess: complex,
        ends: np.ndarray,
        degree: int,
        tolerance: float,
        iterations: int = 5,
    ) -> Root | None:
        with np.errstate(all="ignore"):  # an iterate that strays ends as None
            problem = Discretisation(self.path, reynolds, ends, degree)
            return problem.root(guess, tolerance, iterations)

    def _on_plateau(self, reynolds: float) -> Root:
        ideal = self.path.omega
        ends = self.path.mesh(ideal, reynolds)
        root = self._solve(reynolds, ideal, ends, _TRACKING_DEGREE, _PLATEAU_TOLERANCE * abs(ideal))
        if root is None or abs(root.omega - ideal) > _PLATEAU_REACH * abs(ideal):
            raise FarFromQuasiModeError(
                f"no resistive eigenvalue lies next to the ideal quasi-mode ({ideal:.6g}) "
                f"at Rm = {reynolds:.3g}"
            )
        return root

    def _start_trail(self, target: float) -> None:
        slowest = self.path.phases[np.argmin(self.path.phases.imag)]
        if abs(slowest) * (np.sqrt(self.plateau_reynolds) - np.sqrt(target)) > _MAX_RADIANS:
            raise ModeNotFoundError(
                f"the kink branch cannot be followed from Rm = {self.plateau_reynolds:.3g} down "
                f"to {target:.3g}: it runs too close to too many resistive Alfven modes"
            )
        self._trail = [self._on_plateau(self.plateau_reynolds)]

    def _try_step(self, target: float) -> None:
        """Take one step towards `target` if it is smooth, and set the length of the next."""
        last = self._trail[-1]
        length = min(self._step, self._longest_step(last.reynolds))
        reynolds = max(target, last.reynolds * np.exp(-self.pace * length))
        step = np.log(reynolds / last.reynolds)
        guess = self._predict(step)
        noise = _NOISE * abs(last.omega)
        tolerance = _STEP_TOLERANCE * abs(guess - last.omega) + noise
        ends = self.path.mesh(guess, reynolds)
        root = self._solve(reynolds, guess, ends, _TRACKING_DEGREE, tolerance, iterations=3)
        roughness = np.inf if root is None else _roughness(last, root, step, noise)
        if root is not None and roughness < 1 and root.omega.real > 0:
            self._trail = [last, root]
            self._step = length * min(_GREATEST_GROWTH, _AIMED_ROUGHNESS / max(roughness, _NOISE))
        else:
            self._step = -step / self.pace / _RETREAT

    def _longest_step(self, reynolds: float) -> float:
        """A step that turns the phase of any surviving Alfven wave by about a radian."""
        phases = self.path.phases * np.sqrt(reynolds)
        surviving = np.abs(phases[phases.imag < _SURVIVING_EFOLDS])
        return float(np.min(2 / surviving, initial=_LONGEST_STEP))

    def _predict(self, step: float) -> complex:
        last, before = self._trail[-1], self._trail[0]
        span = np.log(last.reynolds / before.reynolds)
        curvature = (last.slope - before.slope) / span if abs(span) > _LEAST_SPAN * abs(step) else 0
        return last.omega + step * (last.slope + step * curvature / 2)

    def _obstacle(self, last: Root) -> str:
        if last.omega.real < _OVERDAMPED * abs(last.omega):
            return "it stops oscillating"
        if abs(last.omega.real / (self.path.k * np.sqrt(self.path.contrast)) - 1) < _NEAR_CONTINUUM:
            return "it enters the Alfven continuum of the surroundings"
        return "it cannot be told apart from the resistive Alfven modes"


def _roughness(last: Root, root: Root, step: float, noise: float) -> float:
    """Below 1 if two roots lie on one smooth curve and have much the same eigenfunction."""
    motion = abs(step) * max(abs(last.slope), abs(root.slope)) + _LEAST_MOTION * noise
    mismatch = abs(root.omega - last.omega - step * (last.slope + root.slope) / 2)
    bend = abs(step * (root.slope - last.slope))
    return max(
        np.sqrt(mismatch / (_SMOOTH_MISS * motion)),
        bend / motion,
        abs(root.norm / last.norm - 1) / _SMOOTH_NORM,
    )
