"""Each comparison yields a line for each thing that was lost, and nothing for an addition."""
