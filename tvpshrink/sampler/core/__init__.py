"""What every step stands on: memory, variates, the state and linear algebra."""
