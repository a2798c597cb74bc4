$schema: https://json-schema.org/draft/2020-12/schema
description: |
  Settings of the flareseis workflow. Each default is what reproduces Guo et al. (2016), and the
  audit measures departures from it. These keywords are ours:
    x-origin      `paper` if the paper states the value, else `ours`
    x-refined-by  `larger` or `smaller`: a change in this direction is no departure
    x-selects     the list picks cases; a change affects only the claims whose cases it drops
    x-profiles    the built-in profiles that may be named here, besides those under `formulas`
    x-steepness-of  the key of the profile within whose range of steepness the values must lie
    x-allowed     what an error message says is allowed
  A setting whose `additionalProperties` is a schema is a mapping with keys of the user's choice.

$defs:
  section: &section {type: object, additionalProperties: false}
  contrast: &contrast {type: number, exclusiveMinimum: 1, maximum: 10000}
  mu: &mu {type: number, minimum: 0.5, maximum: 500}
  steepness: &steepness {type: number, exclusiveMinimum: 0, maximum: 1000000}
  kink_mu: &kink_mu {type: number, minimum: 1, maximum: 500}
  width: &width {type: number, minimum: 0.001, maximum: 1.9}
  kR: &kR {type: number, minimum: 0, maximum: 3}
  aspect: &aspect {type: number, minimum: 1.05, maximum: 1000000}
  seconds: &seconds {type: number, minimum: 0.001, maximum: 1000000}
  length: &length {type: number, minimum: 100, maximum: 10000000}
  radius: &radius {type: number, minimum: 10, maximum: 1000000}
  duration: &duration {type: number, minimum: 10, maximum: 1000}
  time: &time {type: number, minimum: 0, maximum: 1000}
  seed: &seed {type: integer, minimum: 0, maximum: 4294967295}
  text: &text {type: string, minLength: 1}
  profile: &profile {type: string, x-profiles: [power, linear, parabolic, inverse-parabolic, sine]}
  points: &points {type: integer, minimum: 3, maximum: 2000}
  list: &list {type: array, minItems: 1, maxItems: 30, uniqueItems: true}
  sweep: &sweep {<<: *list, minItems: 0, maxItems: 200, default: [], x-origin: ours}

<<: *section
properties:
  output_dir:
    description: Folder that receives results/ and figures/.
    type: string
    pattern: '^(?!.*<[a-z][a-z0-9_]*>)[^{}\n]+$'
    x-allowed: a folder name without braces or <tags>
    default: .
    x-origin: ours

  formulas:
    description: Profiles of your own. Each name can stand wherever a profile's name does.
    type: object
    propertyNames:
      type: string
      pattern: '^[^\W\d_]([\w .+-]{0,38}[\w+-])?$'
      x-allowed: a letter and up to 39 more letters, digits, spaces or any of . _ + -
    additionalProperties:
      <<: *section
      required: [formula, steepness_range]
      properties:
        formula: {<<: *text, description: "f(x, p), which rises from 0 at x = r/R = 0 to 1 at x = 1."}
        steepness_range:
          description: The values of p between which inversions search and curves run.
          type: array
          minItems: 2
          maxItems: 2
          items: *steepness
          x-allowed: two numbers, [low, high]
    default: {}
    x-origin: ours

  variants:
    description: For each name, the keys of the paper's stages that the target `variants` changes.
    type: object
    propertyNames:
      type: string
      pattern: '^(?!.*\.(csv|html|txt)$)\w([\w .+-]{0,38}[\w+-])?\Z'
      x-allowed: a folder's name of up to 40 letters, digits, spaces or any of . _ + -
    additionalProperties: {type: object, x-allowed: the keys to change}
    default: {}
    x-origin: ours

  series:
    <<: *section
    description: The regular-series dispersion relation.
    properties:
      terms:
        description: Highest power N kept in the series.
        type: integer
        minimum: 11
        maximum: 501
        default: 101
        x-origin: paper
        x-refined-by: larger

  time_dependent:
    <<: *section
    description: The initial-value solver.
    properties:
      spacing:
        description: Grid spacing in R.
        type: number
        exclusiveMinimum: 0
        maximum: 0.1
        default: 0.02
        x-origin: paper
        x-refined-by: smaller
      courant:
        description: Time step in units of spacing / v_Ae.
        type: number
        exclusiveMinimum: 0
        maximum: 0.85
        default: 0.8
        x-origin: paper
        x-refined-by: smaller
      outer_radius:
        description: Radius of the outer wall in R.
        type: number
        minimum: 10
        maximum: 100000
        default: 1000
        x-origin: paper
        x-refined-by: larger
      fit_start:
        <<: *time
        description: Time from which v(R, t) is fitted.
        default: 4
        x-origin: ours

  resistive:
    <<: *section
    description: The resistive kink eigenproblem.
    properties:
      saturation_tolerance:
        description: Rm rises by decades until omega and its damping rate change by less than this.
        type: number
        minimum: 1.0e-8
        maximum: 1.0e-3
        default: 1.0e-6
        x-origin: ours

  profiles:
    <<: *section
    description: Fig. 1.
    properties:
      profile: {<<: *profile, description: Profile of Fig. 1., default: power, x-origin: paper}
      contrast: {<<: *contrast, description: rho_i / rho_e., default: 100, x-origin: paper}
      steepness:
        <<: *list
        description: Values of mu, l/R or p, one a curve.
        items: *steepness
        x-steepness-of: profiles.profile
        default: [1, 2, 5, 20, 100]
        x-origin: ours

  dispersion:
    <<: *section
    description: Fig. 2.
    properties:
      profile: {<<: *profile, description: Profile of Fig. 2., default: power, x-origin: paper}
      contrast: {<<: *contrast, description: rho_i / rho_e., default: 100, x-origin: paper}
      steepness:
        <<: *list
        description: Values of mu, l/R or p, one a curve.
        items: *steepness
        x-steepness-of: dispersion.profile
        default: [1, 2, 5, 20, 100]
        x-origin: ours
      length_over_radius:
        <<: *section
        description: L/R along the curves.
        properties: {min: *aspect, max: *aspect, points: *points}
        default: {min: 2, max: 200, points: 150}
        x-origin: ours
      layer_widths:
        <<: *list
        description: Values of l/R at which the audit scans the four layers.
        items: *width
        default: [0.1, 0.5, 1.0]
        x-origin: ours
      circles:
        <<: *list
        description: L/R of the time-dependent runs. One within 2 % past a cutoff is not judged.
        items: *aspect
        default: [2, 4, 6, 8, 10, 13, 16, 25, 50, 100, 200]
        x-origin: ours
      duration: {<<: *duration, description: Length of each run., default: 20, x-origin: ours}

  single_mode_event:
    <<: *section
    description: The unresolved event of Fig. 3 and Table 1.
    properties:
      profile: {<<: *profile, description: Profile of Fig. 3 and Table 1., default: power, x-origin: paper}
      period_s: {<<: *seconds, description: Sausage period., default: 4.3, x-origin: paper}
      damping_time_over_period:
        description: Sausage damping time over period.
        type: number
        exclusiveMinimum: 0
        maximum: 1000000
        default: 10
        x-origin: paper
      table_steepness:
        <<: *list
        description: Values of mu, l/R or p in Table 1.
        items: *steepness
        x-steepness-of: single_mode_event.profile
        default: [1, 2.5, 4, 6.5, 9, 12, 20, 60, 100]
        x-origin: paper
        x-selects: true
      curve_steepness:
        <<: *section
        description: mu along the curve of Fig. 3. A formula has these points over its own range.
        properties: {min: *mu, max: *mu, points: *points}
        default: {min: 1, max: 100, points: 60}
        x-origin: ours
      curve_width:
        <<: *section
        description: l/R along the curve of Fig. 3, if it shows a layer.
        properties: {min: *width, max: *width, points: *points}
        default: {min: 0.02, max: 1.9, points: 60}
        x-origin: ours

  two_mode_event:
    <<: *section
    description: The resolved event of Fig. 4.
    properties:
      sausage_period_s: {<<: *seconds, description: Sausage period., default: 15, x-origin: paper}
      sausage_damping_time_s:
        {<<: *seconds, description: Sausage damping time., default: 90, x-origin: paper}
      kink_period_s:
        <<: *seconds
        description: Kink period. The inversion predicts it and does not use it.
        default: 100
        x-origin: paper
      kink_damping_time_s:
        {<<: *seconds, description: Kink damping time., default: 250, x-origin: paper}
      length_km: {<<: *length, description: Loop length., default: 40000, x-origin: paper}
      radius_km:
        <<: *radius
        description: Observed radius, the outer edge of the profile.
        default: 4000
        x-origin: paper
      profiles:
        <<: *list
        description: Profiles to invert with. Fig. 4 shows the first.
        items: *profile
        default: [power, linear, parabolic, inverse-parabolic, sine]
        x-origin: paper
        x-selects: true
      curve_steepness:
        <<: *section
        description: mu along the curves of Fig. 4. A formula has these points over its own range.
        properties: {min: *kink_mu, max: *kink_mu, points: *points}
        default: {min: 1, max: 100, points: 40}
        x-origin: ours
      curve_width:
        <<: *section
        description: l/R along the curves of Fig. 4, if it shows a layer.
        properties: {min: *width, max: *width, points: *points}
        default: {min: 0.02, max: 0.7, points: 40}
        x-origin: ours

  pulse:
    <<: *section
    description: The two time-dependent runs of Figs. 5-8.
    properties:
      contrast: {<<: *contrast, description: rho_i / rho_e., default: 10, x-origin: paper}
      steepness: {<<: *mu, description: mu., default: 3, x-origin: paper}
      duration: {<<: *duration, description: Length of each run., default: 24, x-origin: ours}
      refinements:
        <<: *list
        description: Factors by which the grid is refined to measure convergence.
        items: {type: integer, minimum: 2, maximum: 32}
        default: [2, 4]
        x-origin: ours
      trapped:
        <<: *section
        description: Figs. 5 and 6.
        properties:
          kR: {<<: *kR, description: Longitudinal wavenumber., default: 1.2, x-origin: paper}
          snapshot_times:
            <<: *list
            description: Times of the curves in Fig. 5.
            items: *time
            default: [0, 2, 6, 12]
            x-origin: ours
      leaky:
        <<: *section
        description: Figs. 7 and 8.
        properties:
          kR: {<<: *kR, description: Longitudinal wavenumber., default: 0.1, x-origin: paper}
          snapshot_times:
            <<: *list
            description: Times of the curves in Fig. 7. Those past half the last get their own panel.
            items: *time
            default: [0, 2, 6, 18, 24]
            x-origin: ours
          alternative_kR:
            <<: *kR
            description: A second wavenumber, as evidence on the printed frequency.
            default: 0.3141592653589793
            x-origin: ours

  kink:
    <<: *section
    description: Figs. 9 and 10.
    properties:
      kR:
        description: Longitudinal wavenumber.
        type: number
        minimum: 0.005
        maximum: 1
        default: 0.3141592653589793
        x-origin: paper
      sweep:
        <<: *section
        description: Fig. 9.
        properties:
          contrast: {<<: *contrast, description: rho_i / rho_e., default: 20, x-origin: paper}
          steepness:
            <<: *list
            description: Values of mu, one a curve.
            items: *kink_mu
            default: [5, 10, 20, 50, 100]
            x-origin: ours
          reynolds:
            <<: *section
            description: Magnetic Reynolds numbers along the curves.
            properties:
              min: &reynolds {type: number, minimum: 10, maximum: 1.0e+12}
              max: *reynolds
              points: *points
            default: {min: 10, max: 1.0e+9, points: 81}
            x-origin: ours
      saturated:
        <<: *section
        description: Fig. 10.
        properties:
          contrasts:
            <<: *list
            description: Values of rho_i / rho_e, one a curve.
            items: *contrast
            default: [2, 5, 20, 100]
            x-origin: ours
          steepness:
            <<: *section
            description: mu along the curves.
            properties: {min: *kink_mu, max: *kink_mu, points: *points}
            default: {min: 3, max: 200, points: 24}
            x-origin: ours
      plateau:
        <<: *section
        description: The map of where the plateau exists, which the paper does not have.
        properties:
          map_points:
            {<<: *points, description: Values of the steepness for each profile., default: 40, x-origin: ours}
          reynolds:
            <<: *section
            description: Rm of the eigenvalues on both sides of the border. Few are resolved above 1e5.
            properties: {min: *reynolds, max: *reynolds, points: *points}
            default: {min: 1.0e+3, max: 1.0e+5, points: 5}
            x-origin: ours

  linear_layer:
    <<: *section
    description: The comparison of series methods in Figs. 11 and 12.
    properties:
      contrast: {<<: *contrast, description: rho_i / rho_e., default: 100, x-origin: paper}
      trapped_kR: {<<: *kR, description: Wavenumber of Fig. 11., default: 0.5, x-origin: paper}
      leaky_kR: {<<: *kR, description: Wavenumber of Fig. 12., default: 0.01, x-origin: paper}
      widths:
        <<: *list
        description: l/R of the dots and crosses. The curve spans them.
        items: *width
        default: [0.1, 0.25, 0.5, 0.75, 1.0, 1.25]
        x-origin: ours
      duration: {<<: *duration, description: Length of each run., default: 20, x-origin: ours}

  sweep:
    <<: *section
    description: Values for the two-mode event's measurements, which are varied one at a time.
    properties:
      sausage_period_s:
        {<<: *sweep, description: Values of two_mode_event.sausage_period_s., items: *seconds}
      sausage_damping_time_s:
        {<<: *sweep, description: Values of two_mode_event.sausage_damping_time_s., items: *seconds}
      kink_period_s:
        {<<: *sweep, description: Values of two_mode_event.kink_period_s., items: *seconds}
      kink_damping_time_s:
        {<<: *sweep, description: Values of two_mode_event.kink_damping_time_s., items: *seconds}
      length_km:
        {<<: *sweep, description: Values of two_mode_event.length_km., items: *length}
      radius_km:
        {<<: *sweep, description: Values of two_mode_event.radius_km., items: *radius}

  events:
    <<: *section
    description: Inversion of a table of events.
    properties:
      table: {<<: *text, description: Path of the table., default: config/events.csv, x-origin: ours}
      profile:
        description: Profile to invert with.
        type: string
        x-profiles: [all, power, step, linear, parabolic, inverse-parabolic, sine]
        default: all
        x-origin: ours
      temperature:
        description: Whether a loop's temperature is the given one, if any, or one more unknown.
        type: string
        enum: [given, fitted]
        default: given
        x-origin: ours
      encoding:
        {<<: *text, description: "Code page of the table, such as cp1251.", default: auto, x-origin: ours}
      decimal:
        description: Decimal mark of the table.
        type: string
        enum: [auto, ".", ","]
        default: auto
        x-origin: ours
      sheet: {<<: *text, description: Worksheet of an xlsx table., default: auto, x-origin: ours}
      mode:
        description: Whose P, period, tau or damping time the table has.
        type: string
        enum: [auto, sausage, kink]
        default: auto
        x-origin: ours
      columns:
        description: "What a column holds, by its title, such as {Per: kink_period_min}."
        type: object
        additionalProperties: *text
        default: {}
        x-origin: ours
      scale:
        {<<: *text, description: "For angular sizes, such as 725 km/arcsec.", default: auto, x-origin: ours}
      distance:
        {<<: *text, description: "For angular sizes without a scale, such as 1 AU.", default: auto, x-origin: ours}
      defaults:
        description: "Measurements for the rows that lack them, such as {temperature: 10 MK}."
        type: object
        additionalProperties: {type: [string, number], x-allowed: a number or some text}
        default: {}
        x-origin: ours

  beyond:
    <<: *section
    description: The two-mode event with error bars, and with gas pressure.
    properties:
      assumed_relative_error:
        description: Error assumed for each of the four times, since the paper gives none.
        type: number
        minimum: 0.005
        maximum: 0.5
        default: 0.1
        x-origin: ours
      seed: {<<: *seed, description: Seed of the sampler., default: 0, x-origin: ours}
      assumed_temperatures_MK:
        <<: *list
        description: Temperatures inside the loop. The cold loop is always solved too.
        items: {type: number, minimum: 0.1, maximum: 100}
        default: [2, 5, 8, 10, 12, 15]
        x-origin: ours
      flare_temperature_MK:
        description: The one temperature that the audit and the odds set against the cold loop.
        type: number
        minimum: 0.1
        maximum: 100
        default: 10
        x-origin: ours
      kink2_period_s:
        <<: *seconds
        description: A measured period that may be the kink's second harmonic. It is not fitted.
        default: 45
        x-origin: ours

  light_curves:
    <<: *section
    description: A synthetic flare made from the leaky signal of Fig. 8, and series of your own.
    properties:
      radius_km:
        description: Radius of the synthetic loop. Its length follows from pulse.leaky.kR.
        type: number
        minimum: 100
        maximum: 50000
        default: 4000
        x-origin: ours
      alfven_speed_km_s:
        description: Its internal Alfvén speed.
        type: number
        minimum: 100
        maximum: 5000
        default: 400
        x-origin: ours
      noise:
        description: White noise, over the flare's peak flux. The pulsation starts at 0.15.
        type: number
        minimum: 1.0e-5
        maximum: 0.1
        default: 0.003
        x-origin: ours
      seed: {<<: *seed, description: Seed of the noise., default: 0, x-origin: ours}
      model_error:
        description: Relative error that the inference adds to each fitted time.
        type: number
        minimum: 0
        maximum: 0.5
        default: 0.03
        x-origin: ours
      own:
        description: >-
          Your series, by name. Each has a `file`, and may have `time`, `value`, `error`,
          `time_unit`, `start`, `end`, `components`, `envelope`, `mode`, `encoding`, `decimal` and
          `sheet`, which do what the flags of `flareseis fit` do.
        type: object
        default: {}
        x-origin: ours
        additionalProperties:
          type: object
          required: [file]
          properties:
            file: &any_text {type: string, minLength: 1}
            time: *any_text
            value: *any_text
            error: *any_text
            time_unit: *any_text
            start: *any_text
            end: *any_text
            components: {type: integer, minimum: 1, maximum: 2}
            envelope: {type: string, enum: [exponential, gaussian]}
            mode:
              type: string
              pattern: '^(sausage|kink)[23]?(, ?(sausage|kink)[23]?)?$'
              x-allowed: a mode such as kink, or two such as "sausage,kink"
            encoding: *any_text
            decimal: {type: string, enum: [".", ","]}
            sheet: *any_text

  calibration:
    <<: *section
    description: Coverage test of the Bayesian inversion.
    properties:
      events:
        description: Number of synthetic events.
        type: integer
        minimum: 1
        maximum: 10000
        default: 200
        x-origin: ours
      seed: {<<: *seed, description: Seed of the synthetic events., default: 0, x-origin: ours}
      loops:
        description: Whether the synthetic loops are cold, hot with a measured temperature, or cold with the kink's times fitted to its signal.
        type: string
        enum: [cold, hot, signal]
        default: cold
        x-origin: ours
