"""Each module measures one thing, and gives its section of the report."""
