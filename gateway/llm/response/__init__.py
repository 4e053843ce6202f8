"""Meters a response body, and edits it."""
