# Fit one regression with shrinkTVP: Rscript peer.R FOLDER DRAWS BURNIN THIN [ROW ...]
# FOLDER holds design.csv (y first) and prior.csv (name, value). The CPU seconds of the call go to
# standard output and the draws to FOLDER/draws-NAME.csv, under tvpshrink's names. A prior with
# a_psi is dynamic, and then the paths in each ROW are kept too.
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
draws <- as.integer(arguments[2])
burnin <- as.integer(arguments[3])
thin <- as.integer(arguments[4])
rows <- as.integer(arguments[-(1:4)])

design <- read.csv("design.csv")
settings <- read.csv("prior.csv")
prior <- as.list(setNames(settings$value, settings$name))
among <- function(names) prior[intersect(names, names(prior))]
learns <- function(name) is.null(prior[[name]])
sv <- !is.null(prior[["Bmu"]])
dynamic <- !is.null(prior[["a_psi"]])

call <- c(
  list(
    formula = y ~ 0 + ., data = design, niter = draws * thin + burnin, nburn = burnin,
    nthin = thin, sv = sv, display_progress = FALSE,
    learn_a_xi = learns("a_xi"), learn_a_tau = learns("a_tau"),
    learn_kappa2_B = learns("kappa2_B"), learn_lambda2_B = learns("lambda2_B"),
    hyperprior_param = among(c(
      "c0", "g0", "G0", "d1", "d2", "e1", "e2",
      "alpha_a_xi", "beta_a_xi", "alpha_a_tau", "beta_a_tau"
    ))
  ),
  among(c("a_xi", "a_tau", "kappa2_B", "lambda2_B", "a_psi", "c_psi")),
  if (dynamic) list(iid = TRUE),
  if (sv) list(sv_param = among(c("bmu", "Bmu", "a0_sv", "b0_sv", "Bsigma_sv")))
)

suppressPackageStartupMessages(library(shrinkTVP))
set.seed(1)
time <- system.time(fit <- do.call(if (dynamic) shrinkDTVP else shrinkTVP, call))
cat(time[["user.self"]] + time[["sys.self"]], "\n")

errors <- if (sv) c("sv_mu", "sv_phi", "sv_sigma2") else "sigma2"
kept <- c(beta = "beta_mean", sqrt_theta = "theta_sr", setNames(errors, errors))
keep <- function(name, values) {
  values <- matrix(values, nrow = draws)
  write.table(values, paste0("draws-", name, ".csv"), row.names = FALSE, col.names = FALSE)
}
for (name in names(kept)) keep(name, fit[[kept[[name]]]])
if (dynamic) {
  paths <- if (is.list(fit$beta)) fit$beta else list(fit$beta)
  # Counted from the end, whether or not a path begins with a state at time 0.
  at_rows <- function(path) unclass(path)[, ncol(path) - nrow(design) + rows]
  keep("paths", unlist(lapply(paths, at_rows), use.names = FALSE))
}
