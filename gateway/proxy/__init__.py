"""The stages of a call, in order, and what the gateway answers by itself."""
