"""HTTP/1.1 and WebSocket, towards clients and towards upstreams. Knows no key, route or vendor."""
