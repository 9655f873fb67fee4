"""Functions of the coefficients, such as sums of lags, and their averages and changes over time."""
