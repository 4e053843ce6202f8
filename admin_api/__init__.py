"""The control plane: manages keys and tells the gateways."""
