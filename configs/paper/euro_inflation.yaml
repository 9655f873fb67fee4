# The paper's inflation study, on the file that ECB_DATA names.
extends: ../euro_area_phillips.yaml
mcmc:
  burnin: 1000
lpds:    # the paper's protocol, which looks ahead
  last: 100
  steps_ahead: 1
  scaling: full_sample
  draws: 250
variants:
  double_gamma: {}
  lasso:
    prior: {type: lasso}
  fixed_a:    # at the posterior means that the paper prints
    prior: {a_tau: 0.15, a_xi: 0.09}
output:
  units: standardized    # as the paper reports them
