# What we ourselves state in the README and docs/findings.md. The target `beyond` judges these by
# the rules for the paper's claims, with the keys of claims.yaml. Here `published` is our own print.

numbers:
  - {id: odds.kink_period, where: Findings, published: "0.78",
     name: "Factor on the odds of a hot loop, from the 100 s period",
     table: beyond/odds, rows: {profile: all, period: kink_period_s}, column: odds_factor}
  - {id: odds.kink2_period, where: Findings, published: "0.49",
     name: "Factor on the odds of a hot loop, from the 45 s signal",
     table: beyond/odds, rows: {profile: all, period: kink2_period_s}, column: odds_factor}

statements:
  - id: ours.plateau_can_be_missing
    where: Findings
    says: For some thick profiles no resistive eigenvalue tends to the quasi-mode.
    figures: []
    tables: [kink/border_eigenvalues]
  - id: ours.leaky_print_is_another_mode
    where: Findings
    says: Appendix A prints the leaky frequency of kR = 0.1π, and not that of kR = 0.1.
    figures: []
    tables: [time_dependent/leaky_frequency, time_dependent/leaky_alternative]
    published_values: [2.98, -0.34]
  - id: ours.radius_is_the_outer_edge
    where: Findings
    says: The layers give the printed speeds only if the observed radius is their outer edge.
    figures: []
    tables: [inversion/layer_ranges]
    published_values: [594, 658]
  - id: ours.gas_pressure_lowers_the_speed
    where: Findings
    says: At a flare's temperature, the cold inversion overestimates v_Ai substantially.
    figures: []
    tables: [beyond/temperature]
    settings: [beyond.flare_temperature_MK]
  - id: ours.periods_do_not_decide
    where: Findings
    says: Neither kink period decides between a hot and a cold loop.
    figures: []
    tables: [beyond/odds]
  - id: ours.second_step_suits_thin_edges
    where: Findings
    says: The quasi-mode gives a close edge width up to 0.04 R with push 0, and 0.13 R with push 1.
    figures: []
    tables: [beyond/damping_map]
    published_values: [0.04, 0.13]
  - id: ours.second_step_depends_on_the_push
    where: Findings
    says: For the 2013 event, whether the quasi-mode gives a close edge width depends on the push.
    figures: []
    tables: [beyond/damping_event]
