# A sudden break: the flow of the Nile at Aswan fell at the end of the 19th century.
#   tvpshrink fit configs/nile.yaml -o nile.h5
preset: robust
data:
  path: ../data/nile.csv
model:
  response: flow
  predictors: []    # the intercept alone: the level of the flow
prior:
  dynamic: true     # a coefficient may jump, and the summary says when
mcmc:
  seed: 1
