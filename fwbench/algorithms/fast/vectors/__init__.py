"""Number types, and the vector instructions that work on a row of them at once."""
