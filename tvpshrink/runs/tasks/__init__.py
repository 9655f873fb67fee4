"""The work that is done in turns: chains, forecast origins and Monte Carlo replications."""
