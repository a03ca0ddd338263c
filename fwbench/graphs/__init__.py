"""The graph type, and the ways to get one: generators, conversions and file readers."""
