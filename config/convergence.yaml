# Are the numbers converged? This variant has twice the terms, half the spacing and a tolerance ten
# times tighter than config.yaml. Its comparison says whether each stays within its uncertainty:
#   make reproduce ARGS="variants --configfile config/convergence.yaml"
variants:
  convergence:
    series: {terms: 202}
    time_dependent: {spacing: 0.01}
    resistive: {saturation_tolerance: 1.0e-7}
