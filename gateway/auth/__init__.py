"""Identifies the caller: credentials, the key cache, the change log and tokens."""
