"""From a plan to distances: climb, cross the core and descend, for a strip of sources at once."""
