# The textbook VAR of US inflation, unemployment and the bill rate (Primiceri 2005), with drifting
# coefficients and stochastic volatility. The order identifies the shocks: the bill rate reacts to
# the others within the quarter, and they do not to it.
# Compare what a rise in the rate does to unemployment in 1975 and in 2005:
#   tvpshrink fit configs/us_var.yaml -o var.h5
#   tvpshrink summarize var.h5 -t impulse_responses --equation unemployment --shock bill_rate --at 1975Q1 --at 2005Q1
preset: robust
data:
  path: ../data/us_macro.csv
model:
  type: var
  response:
    - {column: cpi, transform: log_diff, multiply: 400, name: inflation}
    - {column: unemp, name: unemployment}
    - {column: tbilrate, name: bill_rate}
  lags: 2
mcmc:
  seed: 1
