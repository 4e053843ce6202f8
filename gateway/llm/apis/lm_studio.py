"""LM Studio's lists of models."""

from gateway.llm.apis.terms import LISTING, Dialect, Listing, Row, added

DIALECT = Dialect(
    rows=added(Row("models", "GET", "/api/v0/models /api/v1/models", LISTING)),
    listings=(Listing("data", "id"), Listing("models", "key")),
)
