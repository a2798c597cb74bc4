# Every parameter of the workflow. [paper] marks a value stated by Guo et al. (2016); [ours] one
# that we chose, since its text does not give it and we worked without its figures. Lengths are in
# R and times in R/v_Ai unless a key names its unit. A {min, max, points} range is logarithmic.
# workflow/schemas/config.schema.yaml describes each key and its limits.

output_dir: .  # [ours] results/ and figures/ go here

# Profiles of your own, to be named wherever a profile is. For example:
#   {exponential: {formula: "(exp(p*x) - 1)/(exp(p) - 1)", steepness_range: [1, 60]}}
formulas: {}  # [ours]

# The `variants` target computes each of these beside the settings below, and compares them. For
# example {wide: {two_mode_event: {radius_km: 5000}}}. convergence.yaml has one that refines the grids.
variants: {}  # [ours]

series:  # the regular-series dispersion relation, Eq. 3
  terms: 101  # [paper]

time_dependent:  # the initial-value solver of Appendix A
  spacing: 0.02  # [paper]
  courant: 0.8  # [paper]
  outer_radius: 1000  # [paper]
  fit_start: 4  # [ours]

resistive:  # the kink eigenproblem of Appendix B
  saturation_tolerance: 1.0e-6  # [ours]

profiles:  # Fig. 1
  profile: power  # [paper] or a layer or formula; the steepness is then l/R or p
  contrast: 100  # [paper]
  steepness: [1, 2, 5, 20, 100]  # [ours]

dispersion:  # Fig. 2
  profile: power  # [paper]
  contrast: 100  # [paper]
  steepness: [1, 2, 5, 20, 100]  # [ours]
  length_over_radius: {min: 2, max: 200, points: 150}  # [ours]
  layer_widths: [0.1, 0.5, 1.0]  # [ours]
  circles: [2, 4, 6, 8, 10, 13, 16, 25, 50, 100, 200]  # [ours]
  duration: 20  # [ours]

single_mode_event:  # Fig. 3 and Table 1; McLean & Sheridan (1973)
  profile: power  # [paper]
  period_s: 4.3  # [paper]
  damping_time_over_period: 10  # [paper]
  table_steepness: [1, 2.5, 4, 6.5, 9, 12, 20, 60, 100]  # [paper]
  curve_steepness: {min: 1, max: 100, points: 60}  # [ours]
  curve_width: {min: 0.02, max: 1.9, points: 60}  # [ours] for a layer

two_mode_event:  # Fig. 4; Kolotkov et al. (2015)
  sausage_period_s: 15  # [paper]
  sausage_damping_time_s: 90  # [paper]
  kink_period_s: 100  # [paper]
  kink_damping_time_s: 250  # [paper]
  length_km: 40000  # [paper]
  radius_km: 4000  # [paper]
  profiles: [power, linear, parabolic, inverse-parabolic, sine]  # [paper] Fig. 4 shows the first
  curve_steepness: {min: 1, max: 100, points: 40}  # [ours]
  curve_width: {min: 0.02, max: 0.7, points: 40}  # [ours]

pulse:  # Figs. 5-8
  contrast: 10  # [paper]
  steepness: 3  # [paper]
  duration: 24  # [ours]
  refinements: [2, 4]  # [ours]
  trapped:
    kR: 1.2  # [paper]
    snapshot_times: [0, 2, 6, 12]  # [ours]
  leaky:
    kR: 0.1  # [paper]
    snapshot_times: [0, 2, 6, 18, 24]  # [ours] the paper names 18 and 24
    alternative_kR: 0.3141592653589793  # [ours] 0.1 pi, which fits the printed frequency

kink:  # Figs. 9 and 10
  kR: 0.3141592653589793  # [paper] 0.1 pi
  sweep:
    contrast: 20  # [paper]
    steepness: [5, 10, 20, 50, 100]  # [ours]
    reynolds: {min: 10, max: 1.0e+9, points: 81}  # [ours]
  saturated:
    contrasts: [2, 5, 20, 100]  # [ours]
    steepness: {min: 3, max: 200, points: 24}  # [ours]
  plateau:  # our map of where the plateau exists
    map_points: 40  # [ours]
    reynolds: {min: 1.0e+3, max: 1.0e+5, points: 5}  # [ours]

linear_layer:  # Figs. 11 and 12
  contrast: 100  # [paper]
  trapped_kR: 0.5  # [paper]
  leaky_kR: 0.01  # [paper]
  widths: [0.1, 0.25, 0.5, 0.75, 1.0, 1.25]  # [ours]
  duration: 20  # [ours]

sweep:  # the `sweep` target: values to try for two_mode_event, one key at a time
  sausage_period_s: []  # [ours]
  sausage_damping_time_s: []  # [ours]
  kink_period_s: []  # [ours]
  kink_damping_time_s: []  # [ours] with no list at all, 60 % to 140 % of the measured one
  length_km: []  # [ours]
  radius_km: []  # [ours]

events:  # the `events` target: your own table
  table: config/events.csv  # [ours]
  profile: all  # [ours]
  temperature: given  # [ours] or fitted
  encoding: auto  # [ours]
  decimal: auto  # [ours]
  sheet: auto  # [ours]
  mode: auto  # [ours] sausage or kink, for columns such as P and tau
  columns: {}  # [ours] such as {Per: kink_period_min}
  scale: auto  # [ours] such as 725 km/arcsec
  distance: auto  # [ours] such as 1 AU
  defaults: {}  # [ours] for the rows that lack them, such as {contrast: 3, temperature: 10 MK}

beyond:  # the `beyond` target: the two-mode event with error bars, and with gas pressure
  assumed_relative_error: 0.1  # [ours]
  seed: 0  # [ours]
  assumed_temperatures_MK: [2, 5, 8, 10, 12, 15]  # [ours]
  flare_temperature_MK: 10  # [ours] the audit of Sect. 3.3 uses this and the error too
  kink2_period_s: 45  # [ours] seen by Kolotkov et al. (2015); perhaps the kink's second harmonic

light_curves:  # the `light_curves` target: a synthetic flare from Fig. 8's signal, and your series
  radius_km: 4000  # [ours]
  alfven_speed_km_s: 400  # [ours]
  noise: 0.003  # [ours] over the flare's peak flux
  seed: 0  # [ours]
  model_error: 0.03  # [ours]
  own: {}  # [ours] such as {my flare: {file: flare.csv, time_unit: s, mode: sausage}}

calibration:  # the `calibration` target: do 68 % intervals cover the truth 68 % of the time?
  events: 200  # [ours]
  seed: 0  # [ours]
  loops: cold  # [ours] or hot, with a measured temperature; or signal, for --damping signal
