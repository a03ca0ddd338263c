"""The routes that need no plan: for small graphs, for short searches, and for unit weights."""
