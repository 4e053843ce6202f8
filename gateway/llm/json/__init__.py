"""Reads chosen fields of a JSON document that arrives in pieces."""
