"""The model of a fit in format 1, which stored only its config and data.

This package repeats, without any check, what release 0.1.0 made of those two. It is frozen: it
takes only containers from `models`, so that a change there cannot change what old draws mean.
"""
