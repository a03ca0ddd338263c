"""The library call: from any graph to distances and paths."""
