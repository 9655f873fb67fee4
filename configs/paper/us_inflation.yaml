# Not the paper's data: its inflation study on the shipped US series, with 14 regressors. They are
# quarterly and seasonally adjusted, so a year is four periods and there are no dummies.
extends: euro_inflation.yaml
data:
  path: ../../data/us_macro.csv
  start: null
model:
  response: {column: cpi, transform: log_diff, periods: 4, multiply: 100, scale: true, name: us_inflation}
  horizon: 4
  predictors:
    - {column: cpi, transform: log_diff, multiply: 100, lags: 0..3, name: pi}
    - {column: tbilrate, name: bill_rate}
    - {column: realgdp, transform: log_diff, multiply: 100, name: gdp}
    - {column: realcons, transform: log_diff, multiply: 100, name: consumption}
    - {column: realinv, transform: log_diff, multiply: 100, name: investment}
    - {column: realgovt, transform: log_diff, multiply: 100, name: public_spending}
    - {column: realdpi, transform: log_diff, multiply: 100, name: income}
    - {column: pop, transform: log_diff, multiply: 100, name: population}
    - {column: m1, transform: log_diff, periods: 4, multiply: 100, name: m1}
    - {column: unemp, name: unemployment}
  seasonal_dummies: false
