"""Stochastic volatility: its parameters, and three ways to move the path of h."""
