"""The tuned solvers, `fast` and `blocked-fw`. docs/algorithms.md explains how they work."""
