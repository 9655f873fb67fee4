# One data set from the paper's design: a drifting intercept, a constant slope and a zero one.
#   tvpshrink simulate configs/simulate_regression.yaml -o sim
#   tvpshrink fit sim/config.yaml -o sim/fit.h5
model:
  standardize: false    # so that estimates are in the units of the truth
simulate:
  rows: 200
  beta: [1.5, -0.3, 0]
  theta: [0.02, 0, 0]
  sigma2: 1
mcmc:
  seed: 1
