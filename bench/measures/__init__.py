"""Each module measures one thing, and returns its section of the report."""
