# Row 10 of dax.yaml alone: Deutsche Bank on the nine stocks before it.
extends: currencies_row10.yaml
data:
  path: ../../data/dax.csv
  start: 2001-09-04
  end: 2011-08-31
model:
  response: &returns {column: DBK, name: DBK, transform: log_diff, multiply: 100}
  predictors:
    - {<<: *returns, column: ADS, name: ADS}
    - {<<: *returns, column: ALV, name: ALV}
    - {<<: *returns, column: BAS, name: BAS}
    - {<<: *returns, column: BAYN, name: BAYN}
    - {<<: *returns, column: BEI, name: BEI}
    - {<<: *returns, column: BMW, name: BMW}
    - {<<: *returns, column: CBK, name: CBK}
    - {<<: *returns, column: CON, name: CON}
    - {<<: *returns, column: DAI, name: DAI}
  missing_predictors: unobserved
