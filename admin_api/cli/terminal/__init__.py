"""The commands that a colleague runs on their own machine. They need no data folder."""
