"""The reproduction of Toroslu (2021): its published values, its claims, and its Table 1."""
