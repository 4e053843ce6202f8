"""Reads a request body into facts, and edits it."""
