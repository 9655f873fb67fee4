# A bivariate VAR with stochastic volatility, in which the rate's same-quarter reaction drifts.
#   tvpshrink simulate configs/simulate_var.yaml -o sim
model:
  type: var
  response: [output, rate]
  lags: 1
  standardize: false
simulate:
  rows: 300
  frequency: quarterly
  beta:    # equation:regressor; whatever is not named is 0
    output:output_l1: 0.6
    output:rate_l1: -0.2
    rate:rate_l1: 0.7
    rate:output: 0.5
  theta:
    rate:output: 0.002
  sv: {mu: -1, phi: 0.95, sigma2: 0.04}
mcmc:
  seed: 1
