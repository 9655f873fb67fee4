# How often is each verdict right, under each prior? docs/evidence.md reports on this study.
#   tvpshrink simulate configs/simulate_verdicts.yaml -o verdicts.h5
extends: simulate_regression.yaml
simulate:
  replications: 200
mcmc:    # short, since a verdict needs its probabilities only roughly
  chains: 1
  burnin: 500
  draws: 1500
variants:
  double_gamma: {}
  triple_gamma:
    prior: {type: triple_gamma}
  horseshoe:
    prior: {type: horseshoe}
  lasso:
    prior: {type: lasso}
  ridge:
    prior: {type: ridge}
  inverse_gamma:
    prior: {type: inverse_gamma}
