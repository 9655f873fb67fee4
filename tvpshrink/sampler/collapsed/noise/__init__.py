"""Moves of stochastic volatility with the paths integrated out, where drift can pass for noise."""
