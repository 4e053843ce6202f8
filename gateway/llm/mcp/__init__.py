"""The messages of the Model Context Protocol: tool calls and lists of tools."""
