"""Reads the files of keys that people bring from other systems."""
