"""Keys: reading, making, changing and ending them, and the rules that bound them."""
