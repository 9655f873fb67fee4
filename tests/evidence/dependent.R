# Whether dependent variances give better paths than independent ones, in shrinkTVP, which has both:
#   Rscript tests/evidence/dependent.R [DATA_SETS]
suppressPackageStartupMessages(library(shrinkTVP))
arguments <- commandArgs(trailingOnly = TRUE)
sets <- if (length(arguments)) as.integer(arguments[1]) else 10
rows <- 120

truths <- list(
  "break" = function() rep(c(0.5, -0.5), each = rows / 2),
  drift = function() 0.5 + 0.1 * cumsum(rnorm(rows))
)

squared_errors <- function(seed, truth) {
  set.seed(seed)
  slope <- truth()
  data <- data.frame(x = rnorm(rows))
  data$y <- slope * data$x + rnorm(rows)
  sapply(c(independent = TRUE, dependent = FALSE), function(iid) {
    fit <- suppressWarnings( # that there is no intercept
      shrinkDTVP(y ~ 0 + x, data, iid = iid, niter = 1500, nburn = 500, display_progress = FALSE)
    )
    paths <- if (is.list(fit$beta)) fit$beta[[1]] else fit$beta
    mean((tail(colMeans(unclass(paths)), rows) - slope)^2)
  })
}

for (name in names(truths)) {
  errors <- sapply(seq_len(sets), squared_errors, truths[[name]])
  rmse <- sqrt(rowMeans(errors))
  ratio_se <- sd(errors[2, ] - errors[1, ]) / sqrt(sets) / (2 * rmse[1]^2)
  cat(sprintf("%s: RMSE %.3f independent, %.3f dependent, ratio %.2f (%.2f)\n",
              name, rmse[1], rmse[2], rmse[2] / rmse[1], ratio_se))
}
