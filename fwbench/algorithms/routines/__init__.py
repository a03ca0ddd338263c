"""Graph routines that several algorithms share, and the guard against negative cycles."""
