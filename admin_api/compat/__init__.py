"""Four other products' key APIs, each a translation onto the services."""
