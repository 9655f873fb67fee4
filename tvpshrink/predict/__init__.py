"""Predictive distributions: scores of past observations, and forecasts of future ones."""
