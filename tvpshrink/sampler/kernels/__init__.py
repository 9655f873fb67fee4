"""The vector loops, in C, and their declarations for Cython."""
