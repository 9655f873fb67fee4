# Whether dependent variances give better paths or scores than independent ones, in shrinkTVP, which
# has both:
#   Rscript tests/evidence/dependent.R [DATA_SETS]
suppressPackageStartupMessages(library(shrinkTVP))
arguments <- commandArgs(trailingOnly = TRUE)
sets <- if (length(arguments)) as.integer(arguments[1]) else 16
rows <- 120

truths <- list(
  "break" = function() rep(c(0.5, -0.5), each = rows / 2),
  drift = function() 0.5 + 0.1 * cumsum(rnorm(rows))
)

# The score is the mean log density of the next response at x = 1, over quantiles of its true law.
measure <- function(seed, truth) {
  set.seed(seed)
  slope <- truth()
  data <- data.frame(x = rnorm(rows))
  data$y <- slope * data$x + rnorm(rows)
  responses <- slope[rows] + qnorm(ppoints(20))
  sapply(c(independent = TRUE, dependent = FALSE), function(iid) {
    fit <- shrinkDTVP(y ~ x, data, iid = iid, niter = 1500, nburn = 500, display_progress = FALSE)
    paths <- fit$beta[[2]]
    c(
      error = mean((tail(colMeans(unclass(paths)), rows) - slope)^2),
      score = mean(eval_pred_dens(responses, fit, data.frame(x = 1, y = 0), log = TRUE))
    )
  })
}

for (name in names(truths)) {
  found <- sapply(seq_len(sets), measure, truths[[name]], simplify = "array")
  gains <- found[, "dependent", ] - found[, "independent", ]
  errors <- apply(gains, 1, sd) / sqrt(sets)
  mse <- rowMeans(found["error", , ])
  cat(sprintf(
    "%s: dependent over independent RMSE %.2f (%.2f); gain in score %.3f (%.3f)\n", name,
    sqrt(mse[2] / mse[1]), errors["error"] / (2 * mse[1]), mean(gains["score", ]), errors["score"]
  ))
}
