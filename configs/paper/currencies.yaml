# Not the paper's data: its Cholesky SV study on the shipped exchange rates.
extends: ../fx_cholesky.yaml
mcmc:    # enough for medians, box plots and scores; row 10 has longer runs of its own
  chains: 2
  burnin: 300
  draws: 700
  target_ess: null
output:
  path_draws: 100
lpds:
  last: 100
  method: reweight
  draws: 250
variants:
  double_gamma:    # the paper scores it with a fixed
    prior: {type: double_gamma, a_tau: 0.1, a_xi: 0.1}
  lasso:
    prior: {type: lasso}
  inverse_gamma:
    prior: {type: inverse_gamma, s0: 0.1, S0: 0.001}
  wide_inverse_gamma:
    prior: {type: inverse_gamma, s0: 0.5, S0: 0.2275}
