"""The models of the error variance."""
