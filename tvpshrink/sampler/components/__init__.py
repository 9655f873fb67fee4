"""The parts of a model that can be exchanged: shrinkage priors and error models."""
