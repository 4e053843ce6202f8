"""Reads the keys in another system's file. It opens no store, so the command line uses it too."""
