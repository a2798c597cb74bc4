# What Guo et al. (2016) claim, and where our tables answer. Published values are used by the audit
# alone. docs/findings.md gives the rules for verdicts; workflow/schemas/claims.schema.yaml the keys.
# `says` is our paraphrase. Equations are counted through the arXiv source, appendices included.

numbers:
  - {id: table1.contrast.mu1, where: Table 1, published: "182.0", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 1: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 1}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu1, where: Table 1, published: "2.94", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 1: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 1}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu2.5, where: Table 1, published: "118.3", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 2.5: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 2.5}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu2.5, where: Table 1, published: "2.23", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 2.5: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 2.5}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu4, where: Table 1, published: "104.0", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 4: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 4}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu4, where: Table 1, published: "2.02", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 4: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 4}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu6.5, where: Table 1, published: "95.8", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 6.5: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 6.5}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu6.5, where: Table 1, published: "1.87", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 6.5: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 6.5}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu9, where: Table 1, published: "92.5", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 9: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 9}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu9, where: Table 1, published: "1.80", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 9: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 9}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu12, where: Table 1, published: "91.0", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 12: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 12}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu12, where: Table 1, published: "1.76", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 12: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 12}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu20, where: Table 1, published: "89.2", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 20: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 20}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu20, where: Table 1, published: "1.7", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 20: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 20}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu60, where: Table 1, published: "88.2", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 60: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 60}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu60, where: Table 1, published: "1.65", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 60: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 60}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu100, where: Table 1, published: "88.2", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 100: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 100}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu100, where: Table 1, published: "1.64", equations: [3, 7, 8, 9],
     name: "Table 1, μ = 100: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 100}, column: transverse_alfven_time_s}
  - {id: step.contrast, where: Sect. 3.2, published: "88.2", equations: [8, 9],
     name: "Step profile: contrast ρ_i/ρ_e",
     table: inversion/step, column: contrast,
     independent_of: [series.terms, single_mode_event.profile, single_mode_event.period_s]}
  - {id: step.alfven_time, where: Sect. 3.2, published: "1.62", equations: [8, 9],
     name: "Step profile: Alfvén time R/v_Ai (s)",
     table: inversion/step, column: transverse_alfven_time_s,
     independent_of: [series.terms, single_mode_event.profile]}
  - {id: two_mode.steepness, where: Sect. 3.3, published: "11.8", equations: [3, 7, 8, 9, 11],
     name: "Two-mode event: steepness μ",
     table: inversion/two_mode, rows: {profile: power}, column: steepness}
  - {id: two_mode.contrast, where: Sect. 3.3, published: "28.8", equations: [3, 7, 8, 9, 11],
     name: "Two-mode event: contrast ρ_i/ρ_e",
     table: inversion/two_mode, rows: {profile: power}, column: contrast}
  - {id: two_mode.alfven_speed, where: Sect. 3.3, published: "653", equations: [3, 7, 8, 9, 11],
     name: "Two-mode event: Alfvén speed v_Ai (km/s)",
     table: inversion/two_mode, rows: {profile: power}, column: alfven_speed_km_s}
  - {id: two_mode.kink_period, where: Sect. 3.3, published: "88", equations: [3, 7, 8, 9, 10, 11],
     name: "Two-mode event: kink period P_kink (s)",
     table: inversion/two_mode, rows: {profile: power}, column: kink_period_s}
  - {id: layers.width.min, where: Sect. 3.3, published: "0.167", equations: [8, 9, 11],
     name: "Four layers: least width l/R",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: steepness, take: min}
  - {id: layers.width.max, where: Sect. 3.3, published: "0.284", equations: [8, 9, 11],
     name: "Four layers: greatest width l/R",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: steepness, take: max}
  - {id: layers.contrast.min, where: Sect. 3.3, published: "28.4", equations: [8, 9, 11],
     name: "Four layers: least contrast ρ_i/ρ_e",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: contrast, take: min}
  - {id: layers.contrast.max, where: Sect. 3.3, published: "31.1", equations: [8, 9, 11],
     name: "Four layers: greatest contrast ρ_i/ρ_e",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: contrast, take: max}
  - {id: layers.alfven_speed.min, where: Sect. 3.3, published: "594", equations: [8, 9, 11],
     name: "Four layers: least Alfvén speed v_Ai (km/s)",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: alfven_speed_km_s, take: min}
  - {id: layers.alfven_speed.max, where: Sect. 3.3, published: "658", equations: [8, 9, 11],
     name: "Four layers: greatest Alfvén speed v_Ai (km/s)",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: alfven_speed_km_s, take: max}
  - {id: trapped.omega_real, where: App. A, published: "3.51", equations: [7, 12, 13],
     name: "Trapped mode: frequency ω_R (v_Ai/R)",
     table: time_dependent/trapped_frequency, rows: {method: time-dependent},
     column: omega_real_vAi_over_R,
     independent_of: [series.terms]}
  - {id: leaky.omega_real, where: App. A, published: "2.98", equations: [7, 12, 13],
     name: "Leaky mode: frequency ω_R (v_Ai/R)",
     table: time_dependent/leaky_frequency, rows: {method: time-dependent},
     column: omega_real_vAi_over_R,
     independent_of: [series.terms]}
  - {id: leaky.omega_imag, where: App. A, published: "-0.34", equations: [7, 12, 13],
     name: "Leaky mode: damping ω_I (v_Ai/R)",
     table: time_dependent/leaky_frequency, rows: {method: time-dependent},
     column: omega_imag_vAi_over_R,
     independent_of: [series.terms]}

statements:
  - id: dispersion.enough_terms
    where: Sect. 2.2
    equations: [3, 5]
    says: More than N = 101 terms of the series make no appreciable difference.
    figures: [2]
    tables: [dispersion/scan]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    limit: {found_by: sausage.enough_terms, tables: [limits/series],
            claimed_for: {profile: [power], steepness: [1, 100]}}
  - id: dispersion.any_profile
    where: Sect. 2.1
    equations: [1, 3, 5]
    says: The dispersion relation holds for any f(r) that rises smoothly from 0 to 1.
    figures: []
    tables: [time_dependent/formulas]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    check: dispersion.runs_agree
    limit: {found_by: sausage.any_profile, tables: [limits/series],
            claimed_for: {}}
  - id: dispersion.series_is_cheaper
    where: Sect. 2.2
    equations: [3, 12]
    says: Solving the dispersion relation costs much less than a time-dependent run.
    figures: []
    tables: [time_dependent/work]
    columns: [series, run_on_whole_grid]
  - id: dispersion.profile_steepens
    where: Sect. 3
    equations: [1, 7]
    says: The power profile tends to a step as μ grows.
    figures: [1]
    tables: [profiles/density]
    columns: [density_over_rho_i]
  - id: dispersion.runs_agree
    where: Sect. 3.1
    equations: [3, 12]
    says: Time-dependent runs agree closely with the dispersion relation.
    figures: [2]
    tables: [time_dependent/validation]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    limit: {found_by: sausage.runs_agree, tables: [time_dependent/validation]}
  - id: dispersion.line_separates_regimes
    where: Sect. 3.1
    equations: [3, 4]
    says: Modes left of P = 2L/v_Ae are trapped, with infinite τ; those to its right leak.
    figures: [2]
    tables: [dispersion/scan]
    columns: [period_R_over_vAi, damping_time_R_over_vAi]
    limit: {found_by: sausage.line_separates_regimes, tables: [limits/sausage]}
  - id: dispersion.trapped_period_rises
    where: Sect. 3.1
    equations: [3, 7]
    says: A trapped mode's period rises monotonically with L/R.
    figures: [2]
    tables: [dispersion/scan]
    columns: [period_R_over_vAi]
    limit: {found_by: sausage.trapped_period_rises, tables: [limits/sausage]}
  - id: dispersion.leaky_times_saturate
    where: Sect. 3.1
    equations: [3, 7]
    says: P and τ stop depending on L/R once that is large enough.
    figures: [2]
    tables: [dispersion/scan]
    columns: [period_R_over_vAi, damping_time_R_over_vAi]
    limit: {found_by: sausage.leaky_times_saturate, tables: [dispersion/scan]}
  - id: dispersion.times_rise_with_steepness
    where: Sect. 3.1
    equations: [3, 7]
    says: At fixed L/R, P and τ both grow substantially with μ.
    figures: [2]
    tables: [dispersion/scan]
    columns: [period_R_over_vAi, damping_time_R_over_vAi]
    limit: {found_by: sausage.times_rise_with_steepness, tables: [limits/sausage]}
  - id: dispersion.opposite_trend_in_a_layer
    where: Sect. 3.1
    equations: [8]
    says: For some other profiles, a steeper edge shortens P instead.
    figures: []
    tables: [dispersion/layers]
    columns: [period_R_over_vAi]
  - id: dispersion.trends_for_all_profiles
    where: Sect. 4
    equations: [3, 8, 9]
    says: For all five profiles examined, P rises and τ falls with L/R.
    figures: [2]
    tables: [dispersion/scan, dispersion/layers]
    columns: [period_R_over_vAi, damping_time_R_over_vAi]
    limit: {found_by: sausage.trends_for_all_profiles, tables: [limits/sausage],
            claimed_for: {}}
  - id: inversion.alfven_time_best_constrained
    where: Sect. 3.2
    equations: [8, 9]
    says: One unresolved mode constrains R/v_Ai best and μ least.
    figures: [3]
    tables: [inversion/single_mode_curve]
    columns: [transverse_alfven_time_s, contrast, steepness]
    independent_of: [single_mode_event.period_s]
  - id: inversion.step_is_the_steep_limit
    where: Sect. 3.2
    equations: [8, 9]
    says: The step profile's result agrees well with that for large μ, and differs substantially for
      small μ.
    figures: [3]
    tables: [inversion/single_mode_curve, inversion/step]
    columns: [transverse_alfven_time_s, contrast]
    numbers: [table1.alfven_time.mu100, step.alfven_time]
    independent_of: [single_mode_event.period_s]
  - id: inversion.step_underestimates_time
    where: Sect. 3.2
    equations: [8, 9]
    says: The step profile may underestimate R/v_Ai substantially.
    figures: [3]
    tables: [inversion/single_mode_curve, inversion/step]
    columns: [transverse_alfven_time_s]
    independent_of: [single_mode_event.period_s]
    limit: {found_by: sausage.step_underestimates_time, tables: [inversion/single_mode_curve, inversion/step]}
  - id: inversion.one_resolved_mode_is_not_enough
    where: Sect. 3.3
    equations: [8, 9]
    says: Even with L and R, one sausage mode leaves the loop undetermined.
    figures: [4]
    tables: [inversion/two_mode_curve]
    columns: [contrast, alfven_speed_km_s]
  - id: inversion.unique_intersection
    where: Sect. 3.3
    equations: [8, 9, 11]
    says: The kink damping time picks a single loop from the curve.
    figures: [4]
    tables: [inversion/two_mode_curve, inversion/two_mode]
    columns: [kink_damping_time_s]
    settings: [two_mode_event.kink_damping_time_s]
  - id: inversion.kink_has_plateau
    where: Sect. 3.3
    equations: [10, 11]
    says: The inversion can take the kink's frequency from its saturation at large Rm.
    figures: [4]
    tables: [inversion/two_mode]
    columns: [has_plateau, method]
    limit: {found_by: kink.inversion_plateau, tables: [inversion/two_mode_curve, kink/plateau_map],
            claimed_for: {}}
  - id: inversion.thin_boundary_falls_short
    where: Sect. 1
    equations: [10, 11]
    says: The thin-tube, thin-boundary formula for the kink cannot be assumed to hold, and had to be
      replaced.
    figures: []
    tables: [inversion/two_mode, inversion/thin_boundary]
    columns: [steepness, contrast, alfven_speed_km_s]
    limit: {found_by: kink.thin_boundary, tables: [inversion/two_mode, inversion/thin_boundary]}
  - id: inversion.kink_period_near_measured
    where: Sect. 3.3
    equations: [10]
    says: The predicted kink period is close to the measured one.
    figures: []
    tables: [inversion/two_mode]
    columns: [kink_period_s]
    numbers: [two_mode.kink_period]
    published_values: [100]
    settings: [two_mode_event.kink_period_s]
    limit: {found_by: kink.kink_period, tables: [inversion/two_mode],
            settings: [two_mode_event.kink_period_s]}
  - id: inversion.period_gap_estimates_errors
    where: Sect. 3.3
    equations: [8, 9, 10, 11]
    says: For a given profile, the gap between the predicted and the measured kink period can serve
      as an estimate of the errors of the inferred loop.
    figures: []
    tables: [audit/sensitivity]
    columns: [elasticity]
    independent_of: [single_mode_event, pulse]
  - id: inversion.power_within_layer_ranges
    where: Sect. 3.3
    equations: [8, 9, 11]
    says: The power profile's contrast and v_Ai lie within the layers' ranges.
    figures: []
    tables: [inversion/two_mode]
    columns: [contrast, alfven_speed_km_s]
  - id: inversion.edge_is_steep
    where: Sect. 3.3
    equations: [7, 11]
    says: The inferred μ means a rather steep edge, and the layers' widths agree with that.
    figures: []
    tables: [inversion/two_mode]
    columns: [steepness]
    numbers: [two_mode.steepness, layers.width.max]
  - id: inversion.profile_matters_little
    where: Sect. 3.3
    equations: [8, 9, 11]
    says: At least for the profiles examined, the contrast, v_Ai and the steepness lie in rather
      narrow ranges.
    figures: []
    tables: [inversion/two_mode]
    columns: [contrast, alfven_speed_km_s, steepness]
    numbers: [layers.contrast.min, layers.contrast.max, layers.alfven_speed.min,
              layers.alfven_speed.max, layers.width.min, layers.width.max]
  - id: inversion.uncertainty_is_the_profiles
    where: Sect. 3.3
    equations: [8, 9, 11]
    says: The uncertainties of the inferred loop come entirely from the unknown profile.
    figures: []
    tables: [inversion/two_mode, inversion/other_uncertainties]
    columns: [contrast, alfven_speed_km_s, uncertainty_contrast, uncertainty_alfven_speed_km_s]
  - id: inversion.harmonics_can_replace_the_kink
    where: Sect. 4
    equations: [8, 9]
    says: A longitudinal harmonic of the same kind of mode can also determine the loop, in place of
      the kink.
    figures: []
    tables: [inversion/harmonics]
    columns: [solutions, largest_error]
  - id: pulse.second_order
    where: App. A
    equations: [12]
    says: The time-dependent scheme is of second order.
    figures: []
    tables: [time_dependent/trapped_convergence, time_dependent/leaky_convergence]
    columns: [order]
    independent_of: [series.terms]
  - id: pulse.refinement_changes_nothing
    where: App. A
    equations: [12]
    says: A finer grid makes no discernible difference.
    figures: []
    tables: [time_dependent/trapped_convergence, time_dependent/leaky_convergence]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    independent_of: [series.terms]
  - id: pulse.wall_is_not_heard
    where: App. A
    equations: [12]
    says: The outer wall is too far away to disturb the signal.
    figures: [6, 8]
    tables: [time_dependent/trapped_signal, time_dependent/leaky_signal]
    columns: [velocity_over_v0, whole_grid_velocity_over_v0]
    independent_of: [series.terms]
  - id: pulse.avoids_higher_modes
    where: App. A
    equations: [12, 13]
    says: The initial pulse is wide enough to avoid exciting higher modes.
    figures: [6, 8]
    tables: [time_dependent/trapped_energy, time_dependent/trapped_signal, time_dependent/leaky_signal]
    columns: [share_in_mode, velocity_over_v0, fit_over_v0]
    independent_of: [series.terms]
  - id: pulse.ripples_move_at_external_speed
    where: App. A
    equations: [12, 13]
    says: The ripples travel outwards at v_Ae.
    figures: [5]
    tables: [time_dependent/trapped_snapshots]
    columns: [velocity_over_v0]
    independent_of: [series.terms]
  - id: pulse.most_energy_is_trapped
    where: App. A
    equations: [12, 13]
    says: At kR = 1.2 the ripples fade, and most of the energy stays with the loop.
    figures: [5]
    tables: [time_dependent/trapped_snapshots, time_dependent/trapped_energy]
    columns: [velocity_over_v0, share_in_mode]
    independent_of: [series.terms]
  - id: pulse.trapped_signal_settles
    where: App. A
    equations: [12, 13]
    says: From about t = 4, the trapped signal can hardly be told from its fit.
    figures: [6]
    tables: [time_dependent/trapped_signal]
    columns: [velocity_over_v0, fit_over_v0]
    check: pulse.signal_settles
    published_values: [4]
    independent_of: [series.terms]
    limit: {found_by: sausage.signal_settles, tables: [time_dependent/trapped_signal]}
  - id: pulse.leaky_wave_grows_outwards
    where: App. A
    equations: [12, 13]
    says: The leaked wave tends to grow with distance before it falls off at the front.
    figures: [7]
    tables: [time_dependent/leaky_snapshots]
    columns: [velocity_over_v0]
    independent_of: [series.terms]
  - id: pulse.leaky_signal_settles
    where: App. A
    equations: [12, 13]
    says: From about t = 2.5, the leaky signal agrees closely with its fit.
    figures: [8]
    tables: [time_dependent/leaky_signal]
    columns: [velocity_over_v0, fit_over_v0]
    check: pulse.signal_settles
    published_values: [2.5]
    independent_of: [series.terms]
    limit: {found_by: sausage.signal_settles, tables: [time_dependent/leaky_signal]}
  - id: pulse.fits_match_eigenmodes
    where: App. A
    equations: [3, 12]
    says: The fitted frequencies, as printed, equal the roots of the dispersion relation.
    figures: [6, 8]
    tables: [time_dependent/trapped_frequency, time_dependent/leaky_frequency]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    numbers: [trapped.omega_real, leaky.omega_real, leaky.omega_imag]
  - id: kink.plateau
    where: App. B
    equations: [10, 11]
    says: Neither ω_R nor ω_I depends on Rm once Rm is large enough.
    figures: [9]
    tables: [kink/reynolds_sweep]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    limit: {found_by: kink.plateau, tables: [kink/plateau_map]}
  - id: kink.plateau_is_resonant_absorption
    where: App. B
    equations: [11]
    says: The plateau's damping is that of resonant absorption alone.
    figures: [9, 10]
    tables: [kink/saturated]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    limit: {found_by: kink.plateau, tables: [kink/plateau_map]}
  - id: kink.low_reynolds_damping_is_resistive
    where: App. B
    equations: [1, 7]
    says: At small Rm the damping rate depends on Rm.
    figures: [9]
    tables: [kink/reynolds_sweep]
    columns: [omega_imag_vAi_over_R]
    limit: {found_by: kink.low_reynolds_damping_is_resistive, tables: [kink/reynolds_sweep]}
  - id: kink.low_reynolds_damping_ignores_steepness
    where: App. B
    equations: [1, 7]
    says: At small Rm the damping rate is insensitive to the steepness.
    figures: [9]
    tables: [kink/reynolds_sweep]
    columns: [omega_imag_vAi_over_R]
    limit: {found_by: kink.low_reynolds_damping_ignores_steepness, tables: [kink/reynolds_sweep]}
  - id: kink.low_reynolds_frequency_feels_steepness
    where: App. B
    equations: [1, 7]
    says: ω_R differs between values of μ even at small Rm.
    figures: [9]
    tables: [kink/reynolds_sweep]
    columns: [omega_real_vAi_over_R]
  - id: kink.critical_reynolds_rises
    where: App. B
    equations: [1, 7]
    says: A steeper profile reaches its plateau at a higher Rm.
    figures: [9]
    tables: [kink/reynolds_sweep]
    columns: [omega_imag_vAi_over_R]
  - id: kink.plateau_damping_falls
    where: App. B
    equations: [7, 11]
    says: A steeper profile has a lower plateau of damping.
    figures: [9]
    tables: [kink/reynolds_sweep]
    columns: [omega_imag_vAi_over_L]
    limit: {found_by: kink.falls_with_steepness, tables: [limits/kink, kink/plateau_map]}
  - id: kink.dispersion_shifts_omega_k
    where: App. B
    equations: [10]
    says: At kR = 0.1π, ω_k is a few per cent off its thin-tube value.
    figures: []
    tables: [kink/step]
    columns: [omega_k_vAi_over_R, thin_tube_omega_k_vAi_over_R]
    limit: {found_by: kink.dispersion_shifts_omega_k, tables: [limits/kink]}
  - id: kink.steep_edge_tends_to_step
    where: App. B
    equations: [7, 10, 11]
    says: ω_R and |ω_I| tend to fall with μ, and approach the step profile's values at large μ.
    figures: [10]
    tables: [kink/saturated, kink/step]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R, omega_k_vAi_over_R]
    limit: {found_by: kink.falls_with_steepness, tables: [limits/kink, kink/plateau_map]}
  - id: kink.damping_rises_with_contrast
    where: App. B
    equations: [7, 11]
    says: At fixed μ, |ω_I|/ω_k rises with the contrast.
    figures: [10]
    tables: [kink/saturated, kink/step]
    columns: [omega_imag_vAi_over_R, omega_k_vAi_over_R]
    limit: {found_by: kink.damping_rises_with_contrast, tables: [limits/kink]}
  - id: kink.frequency_rises_with_contrast
    where: App. B
    equations: [7, 10]
    says: ω_R/ω_k tends to rise with the contrast, whatever μ is.
    figures: [10]
    tables: [kink/saturated, kink/step]
    columns: [omega_real_vAi_over_R, omega_k_vAi_over_R]
    limit: {found_by: kink.frequency_rises_with_contrast, tables: [limits/kink]}
  - id: series.regimes
    where: App. C
    equations: [4]
    says: The linear layer traps the mode at kR = 0.5 and leaks at kR = 0.01.
    figures: [11, 12]
    tables: [series/trapped, series/leaky]
    columns: [omega_imag_vAi_over_R]
    independent_of: [time_dependent]
  - id: series.iterated_equals_regular
    where: App. C
    equations: [14]
    says: For trapped modes, the singular series with r_A iterated equals the regular one.
    figures: [11]
    tables: [series/trapped]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    independent_of: [time_dependent]
  - id: series.runs_agree
    where: App. C
    equations: [12]
    says: Time-dependent runs confirm the regular series.
    figures: [11, 12]
    tables: [series/trapped, series/leaky]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
  - id: series.pinning_can_mislead
    where: App. C
    equations: [14]
    says: For trapped modes, taking r_A = R can give considerably different results.
    figures: [11]
    tables: [series/trapped]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    independent_of: [time_dependent]
    limit: {found_by: sausage.pinning, tables: [series/trapped]}
  - id: series.pinning_misleads_when_leaky
    where: App. C
    equations: [14]
    says: For leaky modes, taking r_A = R gives substantially different results.
    figures: [12]
    tables: [series/leaky]
    columns: [omega_real_vAi_over_R, omega_imag_vAi_over_R]
    independent_of: [time_dependent]
    limit: {found_by: sausage.pinning, tables: [series/leaky]}
  - id: series.no_resonance_when_leaky
    where: App. C
    equations: [4, 14]
    says: A leaky mode outruns every Alfvén speed, so it has no r_A to iterate.
    figures: [12]
    tables: [series/leaky]
    columns: [omega_real_vAi_over_R, note]
    independent_of: [time_dependent]
