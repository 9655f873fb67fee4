"""When the coefficients of a fit with `prior.dynamic` broke, and by how much."""
