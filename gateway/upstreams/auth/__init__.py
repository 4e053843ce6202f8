"""How the gateway authenticates to an upstream, with a module for each kind of credential."""
