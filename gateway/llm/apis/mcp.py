"""The Model Context Protocol's transports."""

from gateway.llm.apis.terms import Dialect, Row, added

DIALECT = Dialect(
    rows=(
        Row("mcp", "GET POST DELETE", "/mcp /mcp/"),
        Row("mcp", "GET", "/sse"),
        Row("mcp", "POST", "/messages/"),
        *added(Row("mcp", "POST", "/message")),
    )
)
