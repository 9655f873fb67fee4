"""The two regressions of the paper's Algorithm 1, which it interweaves (ASIS)."""
