"""The error models."""
