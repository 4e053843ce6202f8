"""Decides whether a call may pass. Knows no HTTP library and no driver."""
