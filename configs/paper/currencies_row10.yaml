# Row 10 of currencies.yaml alone. It has the posterior of that row in the joint model, at a small
# part of the cost.
data:
  path: ../../data/ecb_rates.csv
model:
  response: &returns {column: SGD, name: SGD, transform: log_diff, multiply: 100}
  predictors:
    - {<<: *returns, column: USD, name: USD}
    - {<<: *returns, column: JPY, name: JPY}
    - {<<: *returns, column: GBP, name: GBP}
    - {<<: *returns, column: CHF, name: CHF}
    - {<<: *returns, column: CAD, name: CAD}
    - {<<: *returns, column: AUD, name: AUD}
    - {<<: *returns, column: NZD, name: NZD}
    - {<<: *returns, column: SEK, name: SEK}
    - {<<: *returns, column: NOK, name: NOK}
  intercept: false
  standardize: false
  errors: sv
  frozen: unobserved
mcmc:
  burnin: 500
  draws: 2000
  seed: 1
