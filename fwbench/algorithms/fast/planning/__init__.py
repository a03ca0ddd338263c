"""From a graph to a plan: probe it, prune it, eliminate vertices, and renumber what results."""
