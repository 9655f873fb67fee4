"""The shrinkage priors. Each serves a group of levels or a group of roots."""
