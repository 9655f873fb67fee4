"""Dynamic shrinkage: the moves of psi_jt, the variance of each increment of a path."""
