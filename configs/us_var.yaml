# A small monetary VAR for the US with drifting coefficients and stochastic volatility. The order
# identifies the shocks: the bill rate reacts to the others within the quarter, and they do not to it.
#   tvpshrink fit configs/us_var.yaml -o var.h5
data:
  path: ../data/us_macro.csv
model:
  type: var
  response:
    - {column: cpi, transform: log_diff, multiply: 400, name: inflation}
    - {column: unemp, name: unemployment}
    - {column: tbilrate, name: bill_rate}
  lags: 2
  demean: true    # keeps the same-quarter regressors from standing in for the intercept
mcmc:
  seed: 1
