"""What VAR users publish: responses to shocks, decompositions and connectedness."""
