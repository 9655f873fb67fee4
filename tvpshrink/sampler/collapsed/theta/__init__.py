"""The moves of theta_j with its path integrated out."""
