"""Serially correlated errors, by quasi-differencing the response and the regressors."""
