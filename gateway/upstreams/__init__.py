"""Which server a call goes to: models, aliases, health and the fair queue."""
