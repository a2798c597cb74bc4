"""One battery for every profile. A new family needs only a line in PROFILES."""

import pickle

import numpy as np
import pytest
from reference_values import EXPONENTIAL, TANH
from scipy.integrate import solve_ivp

from flareseis import (
    Formula,
    Layer,
    PowerLaw,
    Step,
    Tabulated,
    cutoff_wavenumber,
    kink_frequency,
    sausage_eigenfunction,
    sausage_frequency,
)
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.series import series_sausage
from flareseis.modes.signal_fit import fit_fundamental
from flareseis.modes.thin_tube import thin_boundary_kink, thin_boundary_steepness
from flareseis.modes.time_dependent import evolve
from flareseis.profiles import LAYER_SHAPES, GeneralProfile


class Sinh(GeneralProfile):
    name = "sinh"
    search_range = (2, 600)

    def function(self, x, p):
        return np.sinh(p * x) / np.sinh(p)


def rational(x, p):
    return x * x * p / (1 + p - x * x)


RADII = np.linspace(0, 1, 81)
PROFILES = [
    PowerLaw(6),
    *(Layer(shape, 0.3) for shape in LAYER_SHAPES),
    Step(),
    Formula(EXPONENTIAL, 8, steepness_range=(2, 600), name="exponential"),
    Formula(TANH, 12, steepness_range=(4, 2000), name="tanh"),
    Formula(rational, 0.3, steepness_range=(0.001, 1), name="callable"),
    Formula("x^5", name="fixed"),
    Sinh(8),
    Tabulated(RADII, 10 - 9 * RADII**5),
]

each_profile = pytest.mark.parametrize("profile", PROFILES, ids=lambda p: p.name)
each_family = pytest.mark.parametrize(
    "profile", [p for p in PROFILES if p.has_steepness], ids=lambda p: p.name
)


@each_profile
def test_f_rises_from_0_to_1_over_the_edge_width(profile):
    r = np.linspace(0, 1.5, 30_001)
    rise = profile.rise(r)
    assert rise[[0, -1]] == pytest.approx([0, 1], abs=1e-12)
    assert np.diff(rise).min() > -1e-12
    assert profile.rise(profile.outer_edge) == 1
    inner, outer = r[np.searchsorted(rise, [0.1, 0.9])]
    assert profile.edge_width == pytest.approx(outer - inner, abs=1e-4)


@each_profile
def test_the_sausage_mode_solves_the_wave_equation_for_its_own_density(profile):
    radii, omega = np.linspace(0.01, 2, 12), sausage_frequency(profile, 10, 0.3)

    def rates(r, fields):
        xi, pressure = fields
        return -pressure - xi / r, (profile.density(r, 10) * omega**2 - 0.3**2) * xi

    direct = solve_ivp(rates, (1e-6, 2), [-5e-7, 1 + 0j], "DOP853", radii, rtol=1e-9, atol=1e-11)
    fields = np.array(sausage_eigenfunction(profile, 10, 0.3, radii))
    assert np.abs(fields - direct.y).max() < 2e-6


@each_profile
def test_the_mode_is_trapped_from_the_cutoff(profile):
    k = cutoff_wavenumber(profile, 10) * np.array([0.999, 1.001])
    below, above = sausage_frequency(profile, 10, k)
    assert below.imag < above.imag == 0


@each_profile
def test_a_pulse_rings_at_the_eigenfrequency(profile):
    run = evolve(profile, 10, 0.1, 16)
    fitted = fit_fundamental(run.times, run.signal).frequency
    assert fitted == pytest.approx(sausage_frequency(profile, 10, 0.1), rel=1e-3)


@each_profile
def test_it_pickles_and_only_a_resonance_damps_its_kink(profile):
    omega = kink_frequency(profile, 10, 0.3)
    assert (omega.imag < 0) == profile.has_resonance
    assert has_resistive_limit(profile, 10, 0.3, [omega, np.nan]).tolist() == [True, False]
    assert kink_frequency(pickle.loads(pickle.dumps(profile)), 10, 0.3) == omega


@each_profile
def test_arrays_keep_their_shape(profile):
    for frequency in (sausage_frequency, kink_frequency):
        assert frequency(profile, [[5], [50]], [0.1, 0.2, 0.3]).shape == (2, 3)
        assert frequency(profile, [], 0.1).shape == (0,)


@each_family
def test_the_family_is_solved_over_its_range(profile):
    for kink, frequency in ((False, sausage_frequency), (True, kink_frequency)):
        members = profile.with_steepness(np.geomspace(*profile.steepness_range(kink=kink), 3))
        omega = frequency(members, 20, 0.2)
        assert omega[1] == pytest.approx(frequency(members.take(1), 20, 0.2), rel=2e-9)
        assert ((np.diff(members.edge_width) > 0) == profile.thickens_with_steepness).all()
    low, high = profile.steepness_range(kink=True)
    assert low <= profile.steepness_prior.low < profile.steepness_prior.high <= high


@each_family
def test_the_thinnest_edge_damps_as_the_thin_boundary_formula_says(profile):
    low, high = profile.steepness_range(kink=True)
    thin = profile.with_steepness(1.1 * low if profile.thickens_with_steepness else high / 1.1)
    formula = thin_boundary_kink(thin, 10, 0.005)
    assert kink_frequency(thin, 10, 0.005).imag == pytest.approx(formula.imag, rel=0.02)
    quality = -formula.real / (2 * np.pi * formula.imag)
    assert thin_boundary_steepness(profile, 10, quality) == pytest.approx(thin.steepness, rel=1e-6)


@pytest.mark.parametrize(
    "profile", [p for p in PROFILES if not p.has_steepness], ids=lambda p: p.name
)
def test_a_profile_without_a_steepness_is_its_whole_family(profile):
    assert profile.with_steepness([1, 2]) is profile
    assert profile.steepness_prior is None
    assert np.isnan([profile.steepness, thin_boundary_steepness(profile, 10, 3)]).all()


@pytest.mark.parametrize("method", ["rise", "shape"])
@pytest.mark.parametrize(("parent", "arguments"), [(PowerLaw, [3]), (Layer, ["sine", 0.3])])
def test_a_subclass_with_another_f_never_gets_its_parents_mode(parent, arguments, method):
    def squared(self, r):
        return getattr(parent, method)(self, r) ** 2

    changed = type("Changed", (parent,), {method: squared})(*arguments)
    for solver in (sausage_frequency, kink_frequency, series_sausage, thin_boundary_kink):
        with pytest.raises(ValueError, match="Changed changes the f"):
            solver(changed, 10, 0.3)
    renamed = type("Renamed", (parent,), {})(*arguments)
    assert kink_frequency(renamed, 10, 0.3) == kink_frequency(parent(*arguments), 10, 0.3)


def test_a_step_moved_by_a_subclass_is_refused():
    moved = type("Moved", (Step,), {"rise": lambda self, r: Step.rise(self, 2 * np.asarray(r))})
    with pytest.raises(ValueError, match="Moved changes the f"):
        sausage_frequency(moved(), 10, 0.3)
