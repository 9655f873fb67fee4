# A small Monte Carlo study: how accurate are two priors, and how often are their verdicts right?
#   tvpshrink simulate configs/simulate_study.yaml -o study.h5
extends: simulate_regression.yaml
simulate:
  replications: 20
mcmc:
  chains: 2
  burnin: 1000
  draws: 2000
variants:
  double_gamma: {}
  lasso:
    prior: {type: lasso}
