"""Commands that work on the stores directly."""
