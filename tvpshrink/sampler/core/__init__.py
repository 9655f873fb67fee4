"""What every step stands on: the state, its memory, random variates and the rules of a sweep."""
