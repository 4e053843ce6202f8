"""Events: noticing them, and sending them to webhooks."""
