"""The moves that integrate paths out. docs/samplers.md says why each is valid."""
