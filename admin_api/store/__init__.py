"""Queries. No rules."""
