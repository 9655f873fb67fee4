"""Bayesian time-varying parameter regressions with shrinkage."""
