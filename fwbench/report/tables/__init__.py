"""Tables: the `Table` type, its LaTeX, and what each table holds."""
