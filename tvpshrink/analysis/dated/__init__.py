"""Quantities that are followed by date: their posterior bands, and their tables."""
