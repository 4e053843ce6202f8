"""The stores behind the ports in `gateway.domain.ports`."""
