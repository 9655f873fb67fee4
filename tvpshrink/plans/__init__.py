"""Each kind of run as a list of tasks, with its cost and the way from its segments to a file."""
