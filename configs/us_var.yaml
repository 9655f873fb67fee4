# A small monetary VAR for the US with drifting coefficients and stochastic volatility. The order
# identifies the shocks: the bill rate reacts to the others within the quarter, and they do not to it.
# Compare what a rise in the rate does to growth in 1975 and in 2005:
#   tvpshrink fit configs/us_var.yaml -o var.h5
#   tvpshrink summarize var.h5 -t impulse_responses --equation growth --at 1975Q1 --at 2005Q1 --steps 4
data:
  path: ../data/us_macro.csv
model:
  type: var
  response:
    - {column: realgdp, transform: log_diff, multiply: 400, name: growth}
    - {column: cpi, transform: log_diff, multiply: 400, name: inflation}
    - {column: tbilrate, name: bill_rate}
  lags: 2
  # The data can hardly tell a drifting intercept from a persistent lag, and a posterior with both
  # has two modes.
  intercept: constant
mcmc:
  seed: 1
output:
  units: original
