"""A small pooled HTTP/1.1 client that hands over bytes as they arrive."""
