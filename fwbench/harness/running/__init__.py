"""Carrying out a plan, here or on a cluster: rounds of calls, in supervised worker processes."""
