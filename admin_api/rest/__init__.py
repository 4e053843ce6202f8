"""The native admin API. It parses, calls a service and renders."""
