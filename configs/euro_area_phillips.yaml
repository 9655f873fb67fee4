# The generalised Phillips curve of Bitto and Frühwirth-Schnatter (2019): euro-area inflation over
# the next twelve months on 37 regressors. You supply the data; data/README.md lists the series.
#   tvpshrink fit configs/euro_area_phillips.yaml --set data.path=PANEL.csv -o phillips.h5
data:
  path: ../data/ea_inflation_panel.csv
  start: 1994-02
model:
  # With the horizon, this is 100 (log hicp[t + 12] - log hicp[t]), scaled to unit variance.
  response: {column: hicp, transform: log_diff, periods: 12, multiply: 100, scale: true, name: inflation}
  horizon: 12
  predictors:
    - {column: hicp, transform: log_diff, multiply: 100, lags: 0..11, name: pi}
    - euribor_3m
    - euribor_1y
    - {column: sentiment, transform: log_diff, multiply: 100}
    - {column: eurostoxx_broad, transform: log_diff, multiply: 100}
    - {column: eurostoxx_50, transform: log_diff, multiply: 100}
    - {column: reer_cpi, transform: log_diff, multiply: 100}
    - {column: ip, transform: log_diff, multiply: 100}
    - {column: loans, transform: log_diff, multiply: 100}
    - {column: m3, transform: log_diff, periods: 12, multiply: 100}
    - new_cars
    - {column: oil_brent_fwd, transform: log_diff, multiply: 100}
    - {column: order_books, transform: diff}
    - unemployment
  seasonal_dummies: true
mcmc:
  seed: 1
output:
  units: original
