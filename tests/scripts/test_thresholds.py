"""Each condition of each check: a table just inside its threshold holds, one just past does not."""

import numpy as np
import pandas as pd
import pytest
import yaml
from scripts import model_tables as t
from throwaway import ROOT

from audit import judge
from audit.judge import judge_statement
from audit.verdicts import STATEMENT_VERDICTS, Thresholds, statement_verdict

CLAIMS = {
    claim["id"]: claim
    for name in ("claims", "findings")
    for claim in yaml.safe_load((ROOT / f"config/{name}.yaml").read_bytes())["statements"]
}
INF, NAN, MU2, HIGH, LOW = np.inf, np.nan, (5.0, 100.0), (1e7, 1e9), (10, 30)
AGREES, NARROW, MORE, LESS = (0.0099, 0.0101), (0.099, 0.101), (1.001, 0.999), (0.999, 1.001)
SUBSTANTIAL = (0.101, 0.099)
THREE = (100, 150, 200)


@pytest.fixture
def strictly(monkeypatch):
    """Judge by our thresholds as they stand, without halving or doubling them."""

    def verdict(outcomes, at_best):
        own = statement_verdict(outcomes, Thresholds())
        return max(own, at_best, key=STATEMENT_VERDICTS.index), ""

    monkeypatch.setattr(judge, "favoured_verdict", verdict)


def judged(name, arguments, scan=None, **scope):
    arguments = arguments if isinstance(arguments, tuple) else (arguments,)
    tables = [a for a in arguments if isinstance(a, pd.DataFrame)]
    names = [str(place) for place in range(len(tables) + 1)]
    claim = {"tables": names[:-1], "arguments": arguments[len(tables) :], "figures": []}
    stated = {key: value for key, value in CLAIMS[name].items() if key != "limit"}
    if scan is not None:
        stated["limit"] = CLAIMS[name]["limit"] | {"tables": names[-1:], "arguments": []} | scope
    read = dict(zip(names, [*tables, scan], strict=True)).get
    return judge_statement(stated | claim | {"rules": [], "departures": {}}, read)


def in_both_parts(build, limits=AGREES):
    """A frequency is compared in its real and in its imaginary part."""
    return [(lambda x: build(real=x), limits), (lambda x: build(imag=x), limits)]


def methods(first, second):
    return in_both_parts(lambda **off: t.pair(first, second, **off))


def in_either_table(first, second):
    good = t.pair(first, second, kR=0.5)
    return [
        *in_both_parts(lambda **off: (t.pair(first, second, **off), good)),
        *in_both_parts(lambda **off: (good, t.pair(first, second, **off))),
    ]


def density(x, first=0.95, steepness=(1, 100)):
    values = {"steepness": steepness, "r_over_R": 0.5, "density_over_rho_i": [first, 0.95 * x]}
    return pd.DataFrame(values)


def work(ratio):
    counts = {"series": 1.0, "run_on_whole_grid": ratio, "run_on_fewest_cells": 1}
    return pd.DataFrame([{"terms": 101, "duration_R_over_vAi": 20, **counts}])


def crossing(times, solutions=None):
    found = t.solutions() if solutions is None else solutions
    return t.curve(kink_damping_time_s=times), found, 250


def sides(trapped, leaky):
    """Two periods, on a scan whose dividing line is at 2."""
    return t.scan([trapped, leaky], [INF, 50], [10, 10])


def other_causes(contrast=0.0, speed=0.0, rows=range(5)):
    """The profiles spread both by 10 %, the method by the fractions given, and heat by 50 %."""
    solutions = t.solutions(sine_contrast=33, sine_alfven_speed_km_s=660).iloc[list(rows)]
    errors = {"uncertainty_contrast": 30 * contrast, "uncertainty_alfven_speed_km_s": 600 * speed}
    spreads = {"contrast_spread": [0.5], "alfven_speed_km_s_spread": 0.5}
    return solutions.assign(**errors), pd.DataFrame({"cause": "heat", **spreads})


def elasticities(speed, ids=4):
    """The kink period follows the sausage period, and hardly feels the damping time."""
    names = ["kink_period", "steepness", "contrast", "alfven_speed"][:ids]
    inputs = {"sausage_period_s": [1, 0.1, 0.1, speed], "kink_damping_time_s": [0.01, 1, 0, 0]}
    rows = [
        (f"two_mode.{name}", key, value)
        for key, values in inputs.items()
        for name, value in zip(names, values, strict=False)
    ]
    return pd.DataFrame(rows, columns=["id", "input", "elasticity"])


def recovered(solutions=1, error=0.0):
    trials = {"period_error": [0, 0.01], "solutions": [solutions, 0], "largest_error": [error, NAN]}
    return pd.DataFrame({"steepness": 12, "contrast": 30, **trials, "alfven_speed_error": NAN})


def excited(share=0.95, narrower=0.5, left=0.0):
    misfit = np.sqrt(left * (t.signal().velocity_over_v0 ** 2).sum())
    energy = t.energy(share).assign(share_at_half_the_width=narrower)
    return energy, t.signal(), t.signal(fit=misfit).assign(kR=0.1)


def printed_fits(*printed):
    """The roots are 3 and 3 - 0.1i."""
    return (*2 * [t.pair("time-dependent", "series").iloc[[0, 2]]], *printed)


NARROW_AS_PRINTED = 28, 35, 600, 750, 0.2, 0.3


def eigenvalues(inside, outside):
    loops = {"profile": "power", "steepness": [3, 3, 1, 1], "reynolds": [1e3, 1e5] * 2}
    distances = [inside, 1, outside, 1]
    return pd.DataFrame({**loops, "has_plateau": [True] * 2 + [False] * 2, "distance": distances})


def ranges(outer, middle):
    speeds = [600, 650 * (1 + outer), 600, 650 * (1 + middle)]
    meanings = ["outer edge"] * 2 + ["middle"] * 2
    return pd.DataFrame({"radius_is": meanings, "alfven_speed_km_s": speeds}), 600, 650


def heated(excess):
    loops = {"assumed_temperature_MK": [0, 10], "alfven_speed_km_s": [1 + excess, 1]}
    return pd.DataFrame({"profile": "power", **loops}), 10


def odds(factor):
    return pd.DataFrame({"profile": ["all"], "period_s": 100, "odds_factor": factor})


def edge_errors(narrow, wide, widths=(0.04, 0.13)):
    return pd.DataFrame({"push": [0, 1], "edge_width": widths, "edge_width_error": [narrow, wide]})


def critical(offset):
    """The steeper profile is last off its plateau at 1e5 if `offset` counts, and else at 1e3."""
    return t.sweep(1, [[2, 2, 1, 1], [2, 1, 1 + offset, 1]], [1e3, 1e4, 1e5, 1e7], MU2)


def edited(table, row, **values):
    table.loc[row, list(values)] = list(values.values())
    return table


# By claim, for each condition: tables as a function of x, and x just inside and just past.
PINS = {
    "dispersion.enough_terms": methods("series", "longer series"),
    "dispersion.any_profile": in_both_parts(t.circles),
    "dispersion.runs_agree": [
        *in_both_parts(t.circles),
        (lambda x: t.circles(imag=0.5, cutoff=20 / x), (1.0199, 1.0201)),
        (lambda x: t.circles(imag=0.5, cutoff=20 / x), MORE),
    ],
    "dispersion.series_is_cheaper": [(work, (10.01, 9.99))],
    "dispersion.profile_steepens": [
        (density, MORE),
        (lambda x: density((1 - x) / 0.95, first=0.4), NARROW),
        (lambda r: pd.concat([density(1.01), density(0).assign(r_over_R=r)]), (1, 0.99)),
    ],
    "dispersion.line_separates_regimes": [
        (lambda x: sides(2 * x, 1), MORE),
        (lambda x: sides(4, 2 * x), LESS),
    ],
    "dispersion.trapped_period_rises": [(lambda x: t.scan([1, 2, 2 * x], INF, [2, 3, 4]), MORE)],
    "dispersion.leaky_times_saturate": [
        (lambda x: t.scan([2, 2 + 2 * x], 9), AGREES),
        (lambda x: t.scan(2, [9 + 9 * x, 9]), AGREES),
        (lambda x: t.scan(2, [99, 9, 9], [x, 150, 200]), (133, 134)),
    ],
    "dispersion.times_rise_with_steepness": [
        (lambda x: t.by_mu(period=(1, x, 3)), MORE),
        (lambda x: t.by_mu(damping=(1, x, 3)), MORE),
        (lambda x: t.by_mu(period=(1, 1.05, 1 + x)), SUBSTANTIAL),
        (lambda x: t.by_mu(damping=(1, 1.05, 1 + x)), SUBSTANTIAL),
    ],
    "dispersion.opposite_trend_in_a_layer": [
        (
            lambda x: pd.concat(
                [t.by_mu((1, 2, 2 * x)), t.by_mu((3, 2, 1)).assign(profile="sine")]
            ),
            MORE,
        )
    ],
    "dispersion.trends_for_all_profiles": [
        (lambda x: (t.scan([1, 2, 2 * x], [9, 8, 7], THREE), t.layer()), (1, 1 - 2e-8)),
        (lambda x: (t.scan([1, 2, 3], [10, 9, 9 * x], THREE), t.layer()), (1, 1 + 2e-8)),
        (lambda x: (t.scan([2, 3], [INF, 8]), t.layer(period=(2, 2 * x))), MORE),
        (lambda x: (t.scan([2, 3], [INF, 8]), t.layer(damping=(9, 9 * x))), LESS),
        (lambda x: (t.scan([2, 2 * x], [9, 8]), t.layer()), (1.001, 1)),
        (lambda mu: (t.scan([2, 1], 9, steepness=[mu]), t.layer()), (100.1, 100)),
        (lambda mu: (t.scan([2, 1], 9, steepness=[mu]), t.layer()), (0.99, 1)),
    ],
    "inversion.alfven_time_best_constrained": [
        (lambda x: t.curve(time=(2 * x, 1.5, 1)), LESS),
        (lambda x: t.curve(contrast=(20 * x, 2, 1)), LESS),
    ],
    "inversion.step_is_the_steep_limit": [
        (lambda x: (t.curve(time=(1 + x, 1, 1)), t.step(time=1)), SUBSTANTIAL),
        (lambda x: (t.curve(contrast=(1 + x, 1, 1)), t.step(contrast=1)), SUBSTANTIAL),
        (lambda x: (t.curve(time=(2, 1.5, 1 + x)), t.step(time=1)), AGREES),
        (lambda x: (t.curve(contrast=(2, 1.5, 1 + x)), t.step(contrast=1)), AGREES),
        (lambda x: (t.curve(time=(2, 1.5, 1.111 * x)), t.step(time=1), 1.1, 1), LESS),
    ],
    "inversion.step_underestimates_time": [
        (lambda x: (t.curve(time=(1, 0.95, 0.95)), t.step(time=1 - x)), SUBSTANTIAL),
    ],
    "inversion.one_resolved_mode_is_not_enough": [
        (lambda x: t.curve(alfven_speed_km_s=(1, 1, 1 + x)), NARROW[::-1])
    ],
    "inversion.unique_intersection": [
        (lambda x: crossing((100, 300, 250 * x)), MORE),
        (lambda x: crossing((100, 200, 250 * x)), MORE),
        (lambda n: crossing((100, 200, 300), t.solutions().iloc[[1] + [0] * n]), (1, 2)),
        (lambda n: crossing((100, 200, 300), t.solutions().iloc[[1] + [0] * n]), (1, 0)),
    ],
    "inversion.kink_has_plateau": [
        (lambda x: t.solutions(sine_has_plateau=x), (True, False)),
        (lambda x: t.solutions(sine_method=x), ("series and resistive", "shooting")),
    ],
    "inversion.uncertainty_is_the_profiles": [
        (lambda x: other_causes(contrast=x), AGREES),
        (lambda x: other_causes(speed=x), AGREES),
        (lambda rows: other_causes(rows=rows), (range(5), [0, *range(5)])),
    ],
    "inversion.period_gap_estimates_errors": [
        (lambda x: elasticities(-3 * x), LESS),
        (lambda x: elasticities(x / 3), MORE),
    ],
    "inversion.harmonics_can_replace_the_kink": [
        (recovered, (1, 2)),
        (recovered, (1, 0)),
        (lambda x: recovered(error=x), AGREES),
    ],
    "pulse.avoids_higher_modes": [
        (lambda x: excited(share=1 - x), NARROW),
        (lambda x: excited(narrower=0.95 * x), LESS),
        (lambda x: excited(left=x), NARROW),
    ],
    "ours.plateau_can_be_missing": [
        (lambda x: eigenvalues(10 * x, 1), MORE),
        (lambda x: eigenvalues(99, 10 * x), LESS),
    ],
    "ours.leaky_print_is_another_mode": [
        (lambda x: (t.regular(3 - 1j)[:1], t.regular(x - 0.34j)[:1], 2.98, -0.34), (2.984, 2.986)),
        (lambda x: (t.regular(x - 0.34j)[:1], t.regular(2.98 - 0.34j)[:1], 2.98, -0.34), (3, 2.98)),
    ],
    "ours.radius_is_the_outer_edge": [
        (lambda x: ranges(x, 0.1), AGREES),
        (lambda x: ranges(0, x), AGREES[::-1]),
    ],
    "ours.gas_pressure_lowers_the_speed": [(heated, SUBSTANTIAL)],
    "ours.periods_do_not_decide": [(odds, (9.9, 10.1)), (odds, SUBSTANTIAL)],
    "ours.second_step_suits_thin_edges": [
        (lambda x: (edge_errors(-x, 0), 0.04, 0.13), NARROW),
        (lambda x: (edge_errors(0, 1, (0.04, x)), 0.04, 0.13), (0.131, 0.129)),
    ],
    "ours.second_step_depends_on_the_push": [
        (lambda x: edge_errors(-x, 0), SUBSTANTIAL),
        (lambda x: edge_errors(-0.2, x), NARROW),
    ],
    "inversion.thin_boundary_falls_short": [
        (lambda x: (t.solutions(), t.solutions(sine_steepness=0.2 * (1 - x))), SUBSTANTIAL),
        (lambda x: (t.solutions(), t.solutions(sine_contrast=30 * (1 + x))), SUBSTANTIAL),
        (lambda x: (t.solutions(), t.solutions(sine_alfven_speed_km_s=600 * (1 + x))), SUBSTANTIAL),
    ],
    "inversion.kink_period_near_measured": [
        (lambda x: (t.solutions(power_kink_period_s=100 / (1 + x)), 100), NARROW),
        (lambda x: (t.solutions(power_kink_period_s=88 / (1 + x)), 100, 88, 100), AGREES),
    ],
    "inversion.power_within_layer_ranges": [
        (lambda x: t.solutions(sine_contrast=40, power_contrast=30 * x), MORE),
        (lambda x: t.solutions(sine_contrast=40, power_contrast=40 * x), LESS),
        (lambda x: t.solutions(sine_alfven_speed_km_s=700, power_alfven_speed_km_s=600 * x), MORE),
        (lambda x: t.solutions(sine_alfven_speed_km_s=700, power_alfven_speed_km_s=700 * x), LESS),
    ],
    "inversion.edge_is_steep": [
        (lambda x: t.solutions().assign(steepness=[20, x, 0.1, 0.1, 0.1]), (0.199, 0.201)),
        (lambda x: t.solutions().assign(steepness=[x, 0.1, 0.1, 0.1, 0.1]), (5.01, 4.99)),
        (lambda x: (t.solutions(sine_steepness=0.3 * (1 + x)), 12, 0.3), AGREES),
        (lambda x: (t.solutions(power_steepness=3 / (1 + x)), 3, 0.3), AGREES),
    ],
    "inversion.profile_matters_little": [
        (lambda x: t.solutions(power_contrast=30 * (1 + x)), NARROW),
        (lambda x: t.solutions(power_alfven_speed_km_s=600 * (1 + x)), NARROW),
        (lambda x: t.solutions(sine_steepness=0.2 * (1 + x)), NARROW),
        (lambda x: (t.solutions(sine_contrast=37.5 * (1 + x)), *NARROW_AS_PRINTED), AGREES),
        (lambda x: (t.solutions(sine_steepness=0.3 * (1 + x)), *NARROW_AS_PRINTED), AGREES),
    ],
    "pulse.second_order": [
        (lambda x: (t.convergence(), t.convergence(2 * (1 - x))), NARROW),
        (lambda x: (t.convergence(2 * (1 - x)), t.convergence()), NARROW),
        (lambda x: (t.convergence(), t.convergence(0.5, error=1e-6 * x)), LESS),
    ],
    "pulse.refinement_changes_nothing": [
        *in_both_parts(lambda **off: (t.convergence(), t.convergence(**off))),
        (lambda x: (t.convergence(real=x), t.convergence()), AGREES),
    ],
    "pulse.wall_is_not_heard": [
        (lambda x: (t.signal(), t.signal(wall=x)), AGREES),
        (lambda x: (t.signal(wall=-x), t.signal()), AGREES),
    ],
    "pulse.ripples_move_at_external_speed": [
        (lambda x: t.ripples(speed=1 - x), NARROW),
        (lambda x: t.ripples(speed=1 + x), NARROW),
        (lambda x: t.ripples(precursor=x), (0.099, 0.101)),
        (lambda r: pd.concat([t.snapshots({5: ([r], [99])}), t.ripples()]), (3, 3.01)),
        (lambda x: pd.concat([t.snapshots({x: ([50], [1])}), t.ripples()]), (1.5, 1.51)),
    ],
    "pulse.most_energy_is_trapped": [
        (lambda x: (t.ripples(), t.energy(x)), (0.501, 0.499)),
        (lambda x: (t.ripples(growth=x), t.energy(0.9)), LESS),
    ],
    "pulse.trapped_signal_settles": [(lambda x: (t.signal(fit=x), 4), (0.0499, 0.0501))],
    "pulse.leaky_signal_settles": [(lambda x: (t.signal(fit=0.5), x), (5.01, 5))],
    "pulse.leaky_wave_grows_outwards": [
        (lambda x: t.late_wave(second_crest=x), MORE),
        (lambda x: t.late_wave(last=x), AGREES),
        # A point on a slope is no crest.
        (lambda x: t.snapshots({18: (np.arange(4, 11), [0, 1, 0, 0.5, x, 4, 0])}), (3, 0)),
        (lambda x: t.late_wave(second_crest=0, highest=x), MORE),
    ],
    "pulse.fits_match_eigenmodes": [
        *in_either_table("time-dependent", "series"),
        (lambda x: printed_fits(x, 3, -0.1), (3.03, 3.04)),
        (lambda x: printed_fits(3, 3, x), (-0.101, -0.102)),
    ],
    "kink.plateau": [
        (lambda x: t.sweep([1 + x, 1], 1, HIGH), AGREES),
        (lambda x: t.sweep(1, [1 - x, 1], HIGH), AGREES),
        (lambda rm: t.sweep(1, [2, 1, 1], [rm, 1e8, 1e9]), (0.99e7, 1e7)),
        (
            lambda why: t.sweep([[NAN], [1]], 1, HIGH, (1, 5), [[why], [""]]),
            ("not resolved", "no plateau"),
        ),
    ],
    "kink.plateau_is_resonant_absorption": [
        *in_both_parts(t.plateaus),
        (
            lambda why: edited(t.plateaus(NAN), 1, note=why),
            ("no plateau", "no root near the quasi-mode"),
        ),
    ],
    "kink.low_reynolds_damping_is_resistive": [
        (lambda x: t.sweep(1, [1 + x, 1], LOW), NARROW[::-1])
    ],
    "kink.low_reynolds_damping_ignores_steepness": [
        (lambda x: t.sweep(1, [[1, 1 + x], [1, 1]], LOW, MU2), NARROW),
        (lambda rm: t.sweep(1, [[1, 2], [1, 1]], [10, rm], MU2), (30.1, 30)),
    ],
    "kink.low_reynolds_frequency_feels_steepness": [
        (lambda x: t.sweep([[2, 1 + x], [1, 1]], 1, LOW, MU2), SUBSTANTIAL)
    ],
    "kink.critical_reynolds_rises": [(critical, AGREES[::-1])],
    "kink.plateau_damping_falls": [
        (lambda x: t.sweep(1, [[1, 1], [2, x]], HIGH, MU2), LESS),
        (lambda mu: t.sweep(1, [[2], [1], [3]], [1e9], (5, 50, mu)), (100.1, 100)),
    ],
    "kink.dispersion_shifts_omega_k": [
        (t.kink_step, AGREES[::-1]),
        (t.kink_step, SUBSTANTIAL[::-1]),
    ],
    "kink.steep_edge_tends_to_step": [
        (lambda x: t.saturated(real=[[1.004 * x, 1.004], [1.2, 1.005]]), MORE),
        (lambda x: t.saturated(damping=[[0.1, 0.004], [0.005 * x, 0.005]]), MORE),
        (lambda x: t.saturated(real=[1.1, 1 + x], damping=[0.1, 0]), AGREES),
        (lambda x: t.saturated(real=[1.1, 1], damping=[0.1, x]), AGREES),
    ],
    "kink.damping_rises_with_contrast": [(lambda x: t.saturated(damping=[[1, 1], [2, x]]), MORE)],
    "kink.frequency_rises_with_contrast": [(lambda x: t.saturated(real=[[1, 1], [2, x]]), MORE)],
    "series.regimes": [
        (lambda x: (t.regular(2 - 1j * x), t.regular(2 - 1j)), (0, 1e-9)),
        (lambda x: (t.regular(2), t.regular(2 - 1j * x)), (1e-9, 0)),
    ],
    "series.iterated_equals_regular": methods("iterated", "regular"),
    "series.runs_agree": in_either_table("time-dependent", "regular"),
    "series.pinning_can_mislead": in_both_parts(t.pinned, SUBSTANTIAL),
    "series.pinning_misleads_when_leaky": in_both_parts(t.pinned, SUBSTANTIAL),
    "series.no_resonance_when_leaky": [
        (t.regular, MORE),
        (lambda case: t.regular(2, *case), (("no r_A exists", NAN), ("", 2))),
    ],
}

# The same, for what a verdict takes: x just enough, and just too sparse.
ENOUGH = {
    "dispersion.profile_steepens": [(lambda x: density(1.01, steepness=[1, x]), (100, 2))],
    "dispersion.line_separates_regimes": [(lambda n: sides(4, 1)[:n], (2, 1))],
    "dispersion.trapped_period_rises": [(lambda x: t.scan([1, 2], [INF, x]), (INF, 9))],
    "dispersion.leaky_times_saturate": [
        (lambda x: t.scan(2, 9, [150, x]), (200, 199)),
        (lambda x: t.scan(2, x), (9, INF)),
        (lambda x: t.scan(2, 9, [x, 200]), (134, 133)),
    ],
    "dispersion.times_rise_with_steepness": [
        (lambda x: t.by_mu(steepness=[x, 10, 100]), (1.09, 1.11)),
        (lambda x: t.by_mu(steepness=[1, 10, x]), (91, 89)),
        (lambda x: t.by_mu(damping=(1, 2, x)), (3, INF)),
        (lambda name: t.by_mu().assign(profile=name), ("power", "mine")),
    ],
    "dispersion.opposite_trend_in_a_layer": [
        (lambda x: t.by_mu().assign(length_over_radius=x), (200, 199)),
        (lambda n: t.by_mu()[:n], (2, 1)),
    ],
    "inversion.alfven_time_best_constrained": [(lambda x: t.curve(steepness=[x, 9, 100]), (1, 2))],
    "inversion.step_is_the_steep_limit": [(lambda x: (t.curve(), t.step(contrast=x)), (89, NAN))],
    "inversion.profile_matters_little": [(lambda n: t.solutions()[:n], (5, 4))],
    "inversion.thin_boundary_falls_short": [
        (lambda n: (t.solutions(), t.solutions(sine_steepness=1)[:n]), (5, 4))
    ],
    "inversion.period_gap_estimates_errors": [(lambda n: elasticities(1, n), (4, 3))],
    "pulse.avoids_higher_modes": [(excited, (0.95, 0))],
    "pulse.ripples_move_at_external_speed": [
        (lambda x: t.ripples(later=x), (7, 6.9)),
        (lambda n: t.ripples()[:n], (4, 2)),
    ],
    "pulse.wall_is_not_heard": [(lambda x: t.signal(echo=x), AGREES[::-1])],
    "series.regimes": [(lambda n: (t.regular(2)[:n], t.regular(2 - 1j)), (1, 0))],
    "pulse.leaky_wave_grows_outwards": [(lambda x: t.late_wave(time=x), (18, 17.9))],
    "kink.plateau": [(lambda x: t.sweep(1, 1, [1e7, x]), (1e8, 0.99e8))],
    "kink.low_reynolds_damping_is_resistive": [(lambda x: t.sweep(1, [2, 1], [x, 30]), (15, 15.1))],
    "kink.low_reynolds_damping_ignores_steepness": [
        (lambda x: t.sweep(1, 1, [x], MU2), (30, 100)),
        (lambda n: t.sweep(1, 1, [10], MU2)[:n], (2, 1)),
    ],
    "kink.low_reynolds_frequency_feels_steepness": [
        (lambda x: t.sweep([[2], [1]], 1, LOW, (5, x)), (50, 49))
    ],
    "kink.critical_reynolds_rises": [
        (lambda x: t.sweep(1, [[2, 1, 1], [2, x, 1]], [1e3, 1e5, 1e7], MU2), (2, 1)),
        (lambda x: t.sweep(1, [[2, 1, 1], [2, 2, 1]], [1e3, 1e5, x], MU2), (1e7, 0.99e7)),
        (lambda n: critical(1)[:n], (8, 4)),
    ],
    "kink.plateau_damping_falls": [
        (lambda x: t.sweep(1, [[2], [1]], [x], MU2), (1e7, 0.99e7)),
        (lambda n: t.sweep(1, [[2], [1]], [1e9], MU2)[:n], (2, 1)),
    ],
    "kink.dispersion_shifts_omega_k": [(lambda x: t.kink_step(0.03, x), (20, 21))],
    "kink.steep_edge_tends_to_step": [
        (lambda x: t.saturated(top=x), (100, 99)),
        (lambda rows: (t.saturated()[0].iloc[rows], t.saturated()[1]), ([0, 1], [1, 3])),
    ],
    "kink.damping_rises_with_contrast": [
        (lambda n: (t.saturated()[0][:n], t.saturated()[1]), (3, 2))
    ],
    "series.pinning_can_mislead": [(lambda x: t.pinned(real=1, width=x), (0.5, 0.49))],
}


def cases(pins):
    return [
        pytest.param(name, build, *ends, id=f"{name}-{number}")
        for name, conditions in pins.items()
        for number, (build, ends) in enumerate(conditions)
    ]


def test_every_claim_is_pinned():
    assert set(PINS) == set(CLAIMS)


@pytest.mark.parametrize("name, build, inside, past", cases(PINS))
def test_the_verdict_turns_at_the_threshold(strictly, name, build, inside, past):
    assert judged(name, build(inside))["verdict"] == "holds"
    assert judged(name, build(past))["verdict"] in ("holds in part", "fails")


@pytest.mark.parametrize("name, build, enough, sparse", cases(ENOUGH))
def test_settings_too_sparse_to_decide_give_no_verdict(name, build, enough, sparse):
    assert judged(name, build(enough))["verdict"] == "holds"
    outcome = judged(name, build(sparse))
    assert (outcome["verdict"], outcome["evidence"][:10]) == ("not applicable", "No verdict")


def test_a_missing_case_is_counted_and_named_and_not_among_those_tested():
    table = t.sweep(
        [[NAN], [2], [1]], [[1], [2], [1]], [1e9], (1, 5, 100), [["no plateau"], [""], [""]]
    )
    outcome = judged("kink.plateau_damping_falls", table)
    assert outcome["tested_on"] == "contrast 20, μ 5 to 100, Rm 1e+09"
    assert outcome["not_computed"] == "1 of 3: contrast 20, μ 1, Rm 1e+09 (no plateau)"


def test_only_a_marginal_effect_passes_for_both_insensitive_and_dependent():
    for size in (0.005, 0.049, 0.051, 0.11, 0.199, 0.201, 0.3):
        table = t.sweep([[1 + size], [1]], [[1 + size], [1]], [10], MU2)
        names = ("damping_ignores_steepness", "frequency_feels_steepness")
        outcomes = {
            (outcome["verdict"], outcome["marginal"])
            for outcome in (judged(f"kink.low_reynolds_{name}", table) for name in names)
        }
        is_marginal = 0.05 < size < 0.2
        assert outcomes == (
            {("holds", "True")} if is_marginal else {("holds", "False"), ("fails", "False")}
        )


@pytest.mark.parametrize(
    "ratio, verdict, sentence",
    [
        (21, "holds", ""),
        (19, "holds", "holds with our threshold at a factor of 10. At a factor of 20 it fails."),
        (6, "holds", "holds with our threshold at a factor of 5. At a factor of 10 it fails."),
        (4, "fails", ""),
    ],
)
def test_a_verdict_that_turns_on_our_threshold_goes_to_the_paper(ratio, verdict, sentence):
    outcome = judged("dispersion.series_is_cheaper", work(ratio))
    assert (outcome["verdict"], outcome["marginal"]) == (verdict, str(bool(sentence)))
    assert outcome["evidence"].partition("marginal: the claim ")[2] == sentence


def test_our_own_findings_get_no_such_favour():
    assert judged("ours.gas_pressure_lowers_the_speed", heated(0.09))["verdict"] == "fails"


def test_our_own_errors_and_physics_stand_beside_the_verdict():
    outcome = judged("inversion.uncertainty_is_the_profiles", other_causes())
    assert outcome["verdict"] == "holds"
    assert outcome["extension"] == "With heat, the contrast spreads by 50 % and v_Ai by 50 %."


def test_the_range_of_our_scan_is_no_evidence_on_the_steepness():
    """mu spans a greater factor than the contrast, but the contrast outruns it at first."""
    curve = t.curve(time=(3, 2, 1.6), contrast=(900, 100, 90), steepness=(1, 2, 100))
    assert judged("inversion.alfven_time_best_constrained", curve)["verdict"] == "holds in part"


@pytest.mark.parametrize("real, verdict", [((1, 2, 1.9, 3), "holds"), ((1, 3, 2.9, 2), "fails")])
def test_a_tendency_survives_an_exception(real, verdict):
    loops = {"contrast": np.array([2, 5, 20, 100]), "kR": 0.3}
    modes = t.frequency_table(np.array(real), method="resistive", steepness=3, reynolds=1, **loops)
    steps = pd.DataFrame({**loops, "omega_k_vAi_over_R": 1})
    assert judged("kink.frequency_rises_with_contrast", (modes, steps))["verdict"] == verdict


@pytest.mark.parametrize(
    "contrast, steepness, verdict",
    [(20, 1, "holds in part"), (20, 0.9, "holds"), (19, 1, "holds"), (21, 1, "holds")],
)
def test_only_a_counterexample_inside_the_claim_lowers_its_verdict(contrast, steepness, verdict):
    scan = t.regular(1)[:1].assign(profile="power", contrast=contrast, steepness=steepness)
    tables = t.sweep(1, 1, HIGH), scan.assign(has_plateau=False)
    assert judged("kink.plateau", *tables)["verdict"] == "holds"  # the paper gives no range of μ
    scope = {"steepness": [1, 100], "contrast": [20, 20]}
    outcome = judged("kink.plateau", *tables, claimed_for=scope)
    assert outcome["verdict"] == verdict
    assert outcome["stops_holding"].startswith("There is no plateau")
