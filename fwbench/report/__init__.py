"""Statistics, tables and figures, computed from stored trials alone. `kinds` lists them all.

Nothing here knows a contender by name. A subclass of `Study` adds what is known of particular ones.
"""
