"""Decides whether a call may pass. It knows nothing of HTTP or of a store's driver."""
