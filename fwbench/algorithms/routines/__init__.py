"""Graph routines that several algorithms share: adjacency arrays, a heap, negative weights."""
