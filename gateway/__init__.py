"""The data plane: checks a key, swaps it for a token and streams the call upstream."""
