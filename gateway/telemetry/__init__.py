"""What the gateway tells its operator: metrics, logs, usage and health."""
