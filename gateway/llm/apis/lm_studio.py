"""LM Studio's lists of models."""

from gateway.llm.apis.terms import Dialect, Listing, ModelList, Row, added

_LISTS = (
    ModelList(
        "/api/v0/models",
        Listing("data", "id"),
        lambda name: {"id": name, "object": "model", "type": "llm"},
        beside_entries={"object": "list"},
    ),
    ModelList(
        "/api/v1/models",
        Listing("models", "key"),
        lambda name: {"key": name, "display_name": name, "type": "llm"},
    ),
)

DIALECT = Dialect(
    rows=added(*(Row("models", "GET", models.path, models.api) for models in _LISTS)),
    listings=tuple(models.listing for models in _LISTS),
)
