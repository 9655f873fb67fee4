# The paper's Cholesky SV study, on the closing prices that DAX_DATA names.
extends: currencies.yaml
data:
  path: ../../data/dax.csv
  start: 2001-09-04
  end: 2011-08-31
model:
  response: [ADS, ALV, BAS, BAYN, BEI, BMW, CBK, CON, DAI, DBK, DB1, LHA, DPW, DTE, EOAN, FRE, FME,
             HEI, HEN3, IFX, SDF, LIN, MRK, MUV2, RWE, SAP, SIE, TKA, VOW3]
  missing_predictors: unobserved    # free price histories have gaps
