"""WebSockets whose messages are read, so that each response on them is a call."""
