# The same Phillips curve with stochastic volatility, so that turbulent years are not taken for drift.
#   tvpshrink fit configs/us_inflation_sv.yaml -o inflation_sv.h5
extends: us_inflation.yaml
model:
  errors: sv
