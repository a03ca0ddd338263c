"""Experiments: planning, isolated timing, verification and the result store."""
