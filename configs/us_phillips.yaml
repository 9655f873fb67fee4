# Has the US Phillips curve flattened? Next quarter's inflation on today's economy, 1959 to 2009.
#   tvpshrink fit configs/us_phillips.yaml -o phillips.h5
preset: robust
data:
  path: ../data/us_macro.csv
model:
  # Quarterly inflation at an annual rate, in percent, read one quarter after the predictors.
  response: {column: cpi, transform: log_diff, multiply: 400, name: inflation}
  horizon: 1
  # The drifting intercept stands for expected inflation, so no lag of inflation is needed.
  predictors:
    - {column: unemp, name: unemployment}
    - {column: realgdp, transform: log_diff, multiply: 400, name: gdp_growth}
    - {column: realgovt, transform: log_diff, multiply: 400, name: public_spending}
mcmc:
  seed: 1
