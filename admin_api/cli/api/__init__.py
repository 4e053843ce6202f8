"""Commands that call the admin API, and the client that they share."""
