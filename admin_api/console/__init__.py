"""The web console. It parses a form, calls a service and renders a page."""
