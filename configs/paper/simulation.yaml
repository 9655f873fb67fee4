# The paper's Monte Carlo study: 100 data sets, each fitted under two priors.
extends: ../simulate_study.yaml
simulate:
  replications: 100
mcmc:
  draws: 2500
