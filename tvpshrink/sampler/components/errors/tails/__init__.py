"""Heavy tails: a random multiplier w_t on the error variance of each period."""
