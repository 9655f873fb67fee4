"""The shrinkage priors. Each serves both beta and sqrt(theta)."""
