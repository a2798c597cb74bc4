# What Guo et al. (2016) claim, and where our tables answer. Published values are used by the audit
# alone. docs/findings.md gives the rules for verdicts; workflow/schemas/claims.schema.yaml the keys.

numbers:
  - {id: table1.contrast.mu1, where: Table 1, published: "182.0",
     name: "Table 1, μ = 1: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 1}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu1, where: Table 1, published: "2.94",
     name: "Table 1, μ = 1: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 1}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu2.5, where: Table 1, published: "118.3",
     name: "Table 1, μ = 2.5: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 2.5}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu2.5, where: Table 1, published: "2.23",
     name: "Table 1, μ = 2.5: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 2.5}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu4, where: Table 1, published: "104.0",
     name: "Table 1, μ = 4: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 4}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu4, where: Table 1, published: "2.02",
     name: "Table 1, μ = 4: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 4}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu6.5, where: Table 1, published: "95.8",
     name: "Table 1, μ = 6.5: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 6.5}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu6.5, where: Table 1, published: "1.87",
     name: "Table 1, μ = 6.5: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 6.5}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu9, where: Table 1, published: "92.5",
     name: "Table 1, μ = 9: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 9}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu9, where: Table 1, published: "1.80",
     name: "Table 1, μ = 9: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 9}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu12, where: Table 1, published: "91.0",
     name: "Table 1, μ = 12: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 12}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu12, where: Table 1, published: "1.76",
     name: "Table 1, μ = 12: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 12}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu20, where: Table 1, published: "89.2",
     name: "Table 1, μ = 20: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 20}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu20, where: Table 1, published: "1.7",
     name: "Table 1, μ = 20: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 20}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu60, where: Table 1, published: "88.2",
     name: "Table 1, μ = 60: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 60}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu60, where: Table 1, published: "1.65",
     name: "Table 1, μ = 60: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 60}, column: transverse_alfven_time_s}
  - {id: table1.contrast.mu100, where: Table 1, published: "88.2",
     name: "Table 1, μ = 100: contrast ρ_i/ρ_e",
     table: inversion/table1, rows: {steepness: 100}, column: contrast,
     independent_of: [single_mode_event.period_s]}
  - {id: table1.alfven_time.mu100, where: Table 1, published: "1.64",
     name: "Table 1, μ = 100: Alfvén time R/v_Ai (s)",
     table: inversion/table1, rows: {steepness: 100}, column: transverse_alfven_time_s}
  - {id: step.contrast, where: Sect. 3.2, published: "88.2",
     name: "Step profile: contrast ρ_i/ρ_e",
     table: inversion/step, column: contrast,
     independent_of: [series.terms, single_mode_event.profile, single_mode_event.period_s]}
  - {id: step.alfven_time, where: Sect. 3.2, published: "1.62",
     name: "Step profile: Alfvén time R/v_Ai (s)",
     table: inversion/step, column: transverse_alfven_time_s,
     independent_of: [series.terms, single_mode_event.profile]}
  - {id: two_mode.steepness, where: Sect. 3.3, published: "11.8",
     name: "Two-mode event: steepness μ",
     table: inversion/two_mode, rows: {profile: power}, column: steepness}
  - {id: two_mode.contrast, where: Sect. 3.3, published: "28.8",
     name: "Two-mode event: contrast ρ_i/ρ_e",
     table: inversion/two_mode, rows: {profile: power}, column: contrast}
  - {id: two_mode.alfven_speed, where: Sect. 3.3, published: "653",
     name: "Two-mode event: Alfvén speed v_Ai (km/s)",
     table: inversion/two_mode, rows: {profile: power}, column: alfven_speed_km_s}
  - {id: two_mode.kink_period, where: Sect. 3.3, published: "88",
     name: "Two-mode event: kink period P_kink (s)",
     table: inversion/two_mode, rows: {profile: power}, column: kink_period_s}
  - {id: layers.width.min, where: Sect. 3.3, published: "0.167",
     name: "Four layers: least width l/R",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: steepness, take: min}
  - {id: layers.width.max, where: Sect. 3.3, published: "0.284",
     name: "Four layers: greatest width l/R",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: steepness, take: max}
  - {id: layers.contrast.min, where: Sect. 3.3, published: "28.4",
     name: "Four layers: least contrast ρ_i/ρ_e",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: contrast, take: min}
  - {id: layers.contrast.max, where: Sect. 3.3, published: "31.1",
     name: "Four layers: greatest contrast ρ_i/ρ_e",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: contrast, take: max}
  - {id: layers.alfven_speed.min, where: Sect. 3.3, published: "594",
     name: "Four layers: least Alfvén speed v_Ai (km/s)",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: alfven_speed_km_s, take: min}
  - {id: layers.alfven_speed.max, where: Sect. 3.3, published: "658",
     name: "Four layers: greatest Alfvén speed v_Ai (km/s)",
     table: inversion/two_mode, rows: {profile: [linear, parabolic, inverse-parabolic, sine]},
     column: alfven_speed_km_s, take: max}
  - {id: trapped.omega_real, where: App. A, published: "3.51",
     name: "Trapped mode: frequency ω_R (v_Ai/R)",
     table: time_dependent/trapped_frequency, rows: {method: time-dependent},
     column: omega_real_vAi_over_R,
     independent_of: [series.terms]}
  - {id: leaky.omega_real, where: App. A, published: "2.98",
     name: "Leaky mode: frequency ω_R (v_Ai/R)",
     table: time_dependent/leaky_frequency, rows: {method: time-dependent},
     column: omega_real_vAi_over_R,
     independent_of: [series.terms]}
  - {id: leaky.omega_imag, where: App. A, published: "-0.34",
     name: "Leaky mode: damping ω_I (v_Ai/R)",
     table: time_dependent/leaky_frequency, rows: {method: time-dependent},
     column: omega_imag_vAi_over_R,
     independent_of: [series.terms]}

statements:
  - id: dispersion.enough_terms
    where: Sect. 2.2
    says: More than N = 101 terms of the series change nothing that matters.
    figures: [2]
    tables: [dispersion/scan]
    limit: {found_by: sausage.enough_terms, tables: [limits/series],
            claimed_for: {profile: [power], steepness: [1, 100]}}
  - id: dispersion.any_profile
    where: Sect. 2.1
    says: The dispersion relation holds for an arbitrary f(r).
    figures: []
    tables: [time_dependent/formulas]
    check: dispersion.runs_agree
    limit: {found_by: sausage.any_profile, tables: [limits/series],
            claimed_for: {}}
  - id: dispersion.series_is_cheaper
    where: Sect. 2.2
    says: Solving the dispersion relation costs much less than a time-dependent run.
    figures: []
    tables: [time_dependent/work]
  - id: dispersion.profile_steepens
    where: Sect. 3
    says: The power profile tends to a step as μ grows.
    figures: [1]
    tables: [profiles/density]
  - id: dispersion.runs_agree
    where: Sect. 3.1
    says: Time-dependent runs confirm the dispersion relation.
    figures: [2]
    tables: [time_dependent/validation]
    limit: {found_by: sausage.runs_agree, tables: [time_dependent/validation]}
  - id: dispersion.line_separates_regimes
    where: Sect. 3.1
    says: Modes left of P = 2L/v_Ae are trapped, with infinite τ; those to its right leak.
    figures: [2]
    tables: [dispersion/scan]
    limit: {found_by: sausage.line_separates_regimes, tables: [limits/sausage],
            claimed_for: &fig2 {profile: [power], steepness: [1, 100], contrast: [100, 100]}}
  - id: dispersion.trapped_period_rises
    where: Sect. 3.1
    says: A trapped mode's period rises monotonically with L/R.
    figures: [2]
    tables: [dispersion/scan]
    limit: {found_by: sausage.trapped_period_rises, tables: [limits/sausage],
            claimed_for: *fig2}
  - id: dispersion.leaky_times_saturate
    where: Sect. 3.1
    says: P and τ stop depending on L/R in a thin loop.
    figures: [2]
    tables: [dispersion/scan]
    limit: {found_by: sausage.leaky_times_saturate, tables: [dispersion/scan]}
  - id: dispersion.times_rise_with_steepness
    where: Sect. 3.1
    says: At fixed L/R, P and τ both grow substantially with μ.
    figures: [2]
    tables: [dispersion/scan]
    limit: {found_by: sausage.times_rise_with_steepness, tables: [limits/sausage],
            claimed_for: *fig2}
  - id: dispersion.opposite_trend_in_a_layer
    where: Sect. 3.1
    says: For some layer profile, a steeper edge shortens P instead.
    figures: []
    tables: [dispersion/layers]
  - id: dispersion.trends_for_all_profiles
    where: Sect. 4
    says: For every profile, P rises and τ falls with L/R.
    figures: [2]
    tables: [dispersion/scan, dispersion/layers]
    limit: {found_by: sausage.trends_for_all_profiles, tables: [limits/sausage],
            claimed_for: {}}
  - id: inversion.alfven_time_best_constrained
    where: Sect. 3.2
    says: One unresolved mode constrains R/v_Ai best and μ least.
    figures: [3]
    tables: [inversion/single_mode_curve]
    independent_of: [single_mode_event.period_s]
  - id: inversion.step_is_the_steep_limit
    where: Sect. 3.2
    says: The step profile's result matches that for large μ, but not for small μ.
    figures: [3]
    tables: [inversion/single_mode_curve, inversion/step]
    independent_of: [single_mode_event.period_s]
  - id: inversion.step_underestimates_time
    where: Sect. 3.2
    says: The step profile can underestimate R/v_Ai substantially.
    figures: [3]
    tables: [inversion/single_mode_curve, inversion/step]
    independent_of: [single_mode_event.period_s]
    limit: {found_by: sausage.step_underestimates_time, tables: [inversion/single_mode_curve, inversion/step]}
  - id: inversion.one_resolved_mode_is_not_enough
    where: Sect. 3.3
    says: Even with L and R, one sausage mode leaves the loop undetermined.
    figures: [4]
    tables: [inversion/two_mode_curve]
  - id: inversion.unique_intersection
    where: Sect. 3.3
    says: The kink damping time picks a single loop from the curve.
    figures: [4]
    tables: [inversion/two_mode_curve, inversion/two_mode]
    settings: [two_mode_event.kink_damping_time_s]
  - id: inversion.kink_has_plateau
    where: Sect. 3.3
    says: The inversion can take the kink's frequency from its saturation at large Rm.
    figures: [4]
    tables: [inversion/two_mode]
    limit: {found_by: kink.inversion_plateau, tables: [inversion/two_mode_curve, kink/plateau_map],
            claimed_for: {}}
  - id: inversion.thin_boundary_falls_short
    where: Sect. 1
    says: The thin-tube, thin-boundary formula for the kink had to be replaced.
    figures: []
    tables: [inversion/two_mode, inversion/thin_boundary]
    limit: {found_by: kink.thin_boundary, tables: [inversion/two_mode, inversion/thin_boundary]}
  - id: inversion.kink_period_near_measured
    where: Sect. 3.3
    says: The predicted kink period is close to the measured one.
    figures: []
    tables: [inversion/two_mode]
    settings: [two_mode_event.kink_period_s]
    limit: {found_by: kink.kink_period, tables: [inversion/two_mode],
            settings: [two_mode_event.kink_period_s]}
  - id: inversion.power_within_layer_ranges
    where: Sect. 3.3
    says: The power profile's contrast and v_Ai lie within the layers' ranges.
    figures: []
    tables: [inversion/two_mode]
  - id: inversion.edge_is_steep
    where: Sect. 3.3
    says: Every profile finds a rather steep edge.
    figures: []
    tables: [inversion/two_mode]
  - id: inversion.profile_matters_little
    where: Sect. 3.3
    says: The unknown profile leaves contrast, v_Ai and steepness within narrow ranges.
    figures: []
    tables: [inversion/two_mode]
  - id: inversion.uncertainty_is_the_profiles
    where: Sect. 3.3
    says: The uncertainties come entirely from the unknown profile.
    figures: []
    tables: [inversion/two_mode, inversion/other_uncertainties]
  - id: pulse.second_order
    where: App. A
    says: The time-dependent scheme is of second order.
    figures: []
    tables: [time_dependent/trapped_convergence, time_dependent/leaky_convergence]
    independent_of: [series.terms]
  - id: pulse.refinement_changes_nothing
    where: App. A
    says: A finer grid makes no visible difference.
    figures: []
    tables: [time_dependent/trapped_convergence, time_dependent/leaky_convergence]
    independent_of: [series.terms]
  - id: pulse.wall_is_not_heard
    where: App. A
    says: The outer wall is too far away to disturb the signal.
    figures: [6, 8]
    tables: [time_dependent/trapped_signal, time_dependent/leaky_signal]
    independent_of: [series.terms]
  - id: pulse.ripples_move_at_external_speed
    where: App. A
    says: The ripples travel outwards at v_Ae.
    figures: [5]
    tables: [time_dependent/trapped_snapshots]
    independent_of: [series.terms]
  - id: pulse.most_energy_is_trapped
    where: App. A
    says: At kR = 1.2 the ripples fade, and most of the energy stays with the loop.
    figures: [5]
    tables: [time_dependent/trapped_snapshots, time_dependent/trapped_energy]
    independent_of: [series.terms]
  - id: pulse.trapped_signal_settles
    where: App. A
    says: The trapped signal looks like its fit from about t = 4.
    figures: [6]
    tables: [time_dependent/trapped_signal]
    check: pulse.signal_settles
    published_values: [4]
    independent_of: [series.terms]
    limit: {found_by: sausage.signal_settles, tables: [time_dependent/trapped_signal]}
  - id: pulse.leaky_wave_grows_outwards
    where: App. A
    says: The leaked wave grows with distance before it falls off at the front.
    figures: [7]
    tables: [time_dependent/leaky_snapshots]
    independent_of: [series.terms]
  - id: pulse.leaky_signal_settles
    where: App. A
    says: The leaky signal looks like its fit from about t = 2.5.
    figures: [8]
    tables: [time_dependent/leaky_signal]
    check: pulse.signal_settles
    published_values: [2.5]
    independent_of: [series.terms]
    limit: {found_by: sausage.signal_settles, tables: [time_dependent/leaky_signal]}
  - id: pulse.fits_match_eigenmodes
    where: App. A
    says: The fitted frequencies equal the roots of the dispersion relation.
    figures: [6, 8]
    tables: [time_dependent/trapped_frequency, time_dependent/leaky_frequency]
  - id: kink.plateau
    where: App. B
    says: Neither ω_R nor ω_I depends on Rm once Rm is large.
    figures: [9]
    tables: [kink/reynolds_sweep]
    limit: {found_by: kink.plateau, tables: [kink/plateau_map],
            claimed_for: &fig9 {steepness: [1, 100], contrast: [20, 20]}}
  - id: kink.plateau_is_resonant_absorption
    where: App. B
    says: The plateau's damping is that of resonant absorption alone.
    figures: [9, 10]
    tables: [kink/saturated]
    limit: {found_by: kink.plateau, tables: [kink/plateau_map]}
  - id: kink.low_reynolds_damping_is_resistive
    where: App. B
    says: At small Rm the damping rate depends on Rm.
    figures: [9]
    tables: [kink/reynolds_sweep]
    limit: {found_by: kink.low_reynolds_damping_is_resistive, tables: [kink/reynolds_sweep]}
  - id: kink.low_reynolds_damping_ignores_steepness
    where: App. B
    says: At small Rm the damping rate is insensitive to the steepness.
    figures: [9]
    tables: [kink/reynolds_sweep]
    limit: {found_by: kink.low_reynolds_damping_ignores_steepness, tables: [kink/reynolds_sweep]}
  - id: kink.low_reynolds_frequency_feels_steepness
    where: App. B
    says: ω_R depends on μ even at small Rm.
    figures: [9]
    tables: [kink/reynolds_sweep]
  - id: kink.critical_reynolds_rises
    where: App. B
    says: A steeper profile reaches its plateau at a higher Rm.
    figures: [9]
    tables: [kink/reynolds_sweep]
  - id: kink.plateau_damping_falls
    where: App. B
    says: A steeper profile has a lower plateau of damping.
    figures: [9]
    tables: [kink/reynolds_sweep]
    limit: {found_by: kink.falls_with_steepness, tables: [limits/kink],
            claimed_for: *fig9}
  - id: kink.dispersion_shifts_omega_k
    where: App. B
    says: At kR = 0.1π, ω_k is a few per cent off its thin-tube value.
    figures: []
    tables: [kink/step]
    limit: {found_by: kink.dispersion_shifts_omega_k, tables: [limits/kink],
            claimed_for: &fig10 {steepness: [1, 100], contrast: [2, 100]}}
  - id: kink.steep_edge_tends_to_step
    where: App. B
    says: ω_R and |ω_I| fall with μ, towards the step profile's values.
    figures: [10]
    tables: [kink/saturated, kink/step]
    limit: {found_by: kink.falls_with_steepness, tables: [limits/kink],
            claimed_for: *fig10}
  - id: kink.damping_rises_with_contrast
    where: App. B
    says: At fixed μ, |ω_I|/ω_k rises with the contrast.
    figures: [10]
    tables: [kink/saturated, kink/step]
    limit: {found_by: kink.damping_rises_with_contrast, tables: [limits/kink],
            claimed_for: *fig10}
  - id: kink.frequency_rises_with_contrast
    where: App. B
    says: ω_R/ω_k rises with the contrast, whatever μ is.
    figures: [10]
    tables: [kink/saturated, kink/step]
    limit: {found_by: kink.frequency_rises_with_contrast, tables: [limits/kink],
            claimed_for: *fig10}
  - id: series.regimes
    where: App. C
    says: The linear layer traps the mode at kR = 0.5 and leaks at kR = 0.01.
    figures: [11, 12]
    tables: [series/trapped, series/leaky]
    independent_of: [time_dependent]
  - id: series.iterated_equals_regular
    where: App. C
    says: For trapped modes, the singular series with r_A iterated equals the regular one.
    figures: [11]
    tables: [series/trapped]
    independent_of: [time_dependent]
  - id: series.runs_agree
    where: App. C
    says: Time-dependent runs confirm the regular series.
    figures: [11, 12]
    tables: [series/trapped, series/leaky]
  - id: series.pinning_can_mislead
    where: App. C
    says: For trapped modes, taking r_A = R can give considerably different results.
    figures: [11]
    tables: [series/trapped]
    independent_of: [time_dependent]
    limit: {found_by: sausage.pinning, tables: [series/trapped]}
  - id: series.pinning_misleads_when_leaky
    where: App. C
    says: For leaky modes, taking r_A = R gives substantially different results.
    figures: [12]
    tables: [series/leaky]
    independent_of: [time_dependent]
    limit: {found_by: sausage.pinning, tables: [series/leaky],
            claimed_for: {steepness: [0.1, 2]}}
  - id: series.no_resonance_when_leaky
    where: App. C
    says: A leaky mode outruns every Alfvén speed, so it has no r_A to iterate.
    figures: [12]
    tables: [series/leaky]
    independent_of: [time_dependent]
