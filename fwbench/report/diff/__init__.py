"""Two runs compared: the numbers, and the sentences and tables that give them."""
