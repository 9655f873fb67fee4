# The TVP Cholesky SV model at full size: daily returns of 29 currencies against the euro, 2012 to
# 2021, with 406 coefficients. `tvpshrink check` estimates how long it takes on your machine.
#   tvpshrink fit configs/fx_cholesky.yaml -o fx.h5
data:
  path: ../data/ecb_rates.csv
model:
  type: cholesky
  # Each currency is regressed on those before it, so the most traded come first. The two that
  # shadow the dollar come last, where no other row has to tell them from it.
  response: [USD, JPY, GBP, CHF, CAD, AUD, NZD, SEK, NOK, SGD, KRW, INR, IDR, MYR, PHP, THB, ILS, MXN,
             BRL, ZAR, TRY, RUB, PLN, HUF, CZK, RON, HRK, CNY, HKD]
  returns: log          # the file holds prices
  frozen: unobserved    # the koruna stood still for weeks in early 2017
mcmc:
  # Most rows need far fewer than the default draws, so each runs until it has converged.
  burnin: 500
  draws: 800
  target_ess: 400
  seed: 1
output:
  units: original
