# A Phillips curve for the US, 1960 to 2009: which effects on next quarter's inflation have drifted?
# This is the paper's model. For a template to use on your own data, see us_phillips.yaml.
#   tvpshrink fit configs/us_inflation.yaml -o inflation.h5
data:
  path: ../data/us_macro.csv
model:
  # Quarterly inflation at an annual rate, in percent, read one quarter after the predictors.
  response: {column: cpi, transform: log_diff, multiply: 400, name: inflation}
  horizon: 1
  predictors:
    - {column: cpi, transform: log_diff, periods: 4, multiply: 100, name: past_inflation}
    - {column: unemp, name: unemployment}
    - {column: realgdp, transform: log_diff, multiply: 400, name: gdp_growth}
    - {column: m1, transform: log_diff, multiply: 400, name: money_growth}
    - {column: realgovt, transform: log_diff, multiply: 400, name: public_spending}
prior:
  type: double_gamma
mcmc:
  seed: 1
output:
  units: original
