"""All that is tuned in the burn-in. It changes how fast a chain mixes, never its target."""
