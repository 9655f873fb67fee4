"""The Gaussian state space model given all variances: filter, smoothers and regression."""
