"""The steps of Algorithm 1, and those that read draws out."""
