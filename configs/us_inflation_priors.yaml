# Which prior would have forecast US inflation best? Each variant changes a few keys, and all are
# scored on the same 40 quarters, beside four simple rivals.
#   tvpshrink lpds configs/us_inflation_priors.yaml -o scores.h5
extends: us_inflation.yaml
lpds:
  last: 40
  benchmarks: [ar4, random_walk, local_level, no_drift]
mcmc:
  chains: 2
  burnin: 1000
  draws: 1000
variants:
  double_gamma: {}
  lasso:
    prior: {type: lasso}
  horseshoe:
    prior: {type: horseshoe}
  inverse_gamma:
    prior: {type: inverse_gamma}
  double_gamma_sv:
    model: {errors: sv}
