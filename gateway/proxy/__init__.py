"""The HTTP edge, towards clients and towards upstreams."""
