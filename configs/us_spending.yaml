# Two responses on shared predictors: the growth of US consumption and of investment.
#   tvpshrink fit configs/us_spending.yaml -o spending.h5
data:
  path: ../data/us_macro.csv
model:
  type: multivariate
  response:
    - {column: realcons, transform: log_diff, multiply: 400, name: consumption}
    - {column: realinv, transform: log_diff, multiply: 400, name: investment}
  predictors:
    - {column: realdpi, transform: log_diff, multiply: 400, name: income}
    - {column: tbilrate, transform: diff, lags: 1, name: rate_change}
    - {column: pop, transform: log_diff, multiply: 400, name: population}
  covariance: cholesky    # investment also depends on the same quarter's consumption
  restrictions:
    consumption: {population: 1}    # fixed at 1, which explains consumption per head
    investment: {population: 0}     # a structural zero
mcmc:
  seed: 1
output:
  units: original
