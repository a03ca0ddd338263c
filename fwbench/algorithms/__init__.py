"""All-pairs algorithms and adapters for other libraries, behind one registry."""
