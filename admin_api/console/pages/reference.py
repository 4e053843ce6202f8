"""The API reference, rendered from the OpenAPI document."""

from collections.abc import Callable
from typing import Any, NamedTuple

from aiohttp import web

from admin_api.console.page_context import PageContext, Pages

pages = Pages()

OPENAPI: web.AppKey[Callable[[], dict[str, Any]]] = web.AppKey("openapi")


class Row(NamedTuple):
    name: str
    kind: str
    is_required: bool
    meaning: str


class Entry(NamedTuple):
    method: str
    path: str
    summary: str
    tables: dict[str, list[Row]]


@pages("GET", "/reference")
async def show_reference(ctx: PageContext) -> web.Response:
    document = ctx.request.app[OPENAPI]()
    sections: dict[str, list[Entry]] = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            tables = _tables(operation, document["components"]["schemas"])
            sections.setdefault(operation["tags"][0], []).append(
                Entry(method.upper(), path, operation["summary"], tables)
            )
    return ctx.render("reference", sections=sections)


def _tables(operation: dict[str, Any], schemas: dict[str, Any]) -> dict[str, list[Row]]:
    def fields(message: dict[str, Any]) -> list[Row]:
        return (
            _rows(message["content"]["application/json"]["schema"], schemas)
            if "content" in message
            else []
        )

    status, success = next(iter(operation["responses"].items()))
    parameters = [
        Row(
            parameter["name"],
            _kind(parameter["schema"]),
            parameter.get("required", False),
            parameter["schema"].get("description", ""),
        )
        for parameter in operation["parameters"]
    ]
    response = [row._replace(is_required=False) for row in fields(success)]
    return {
        "Parameters": parameters,
        "Body": fields(operation.get("requestBody", {})),
        f"Answer: {status}": response,
    }


def _rows(reference: dict[str, Any], schemas: dict[str, Any], prefix: str = "") -> list[Row]:
    schema, rows = schemas[reference["$ref"].rpartition("/")[2]], []
    for name, field in schema["properties"].items():
        rows.append(
            Row(
                prefix + name,
                _kind(field),
                name in schema.get("required", ()),
                field.get("description", ""),
            )
        )
        for option in field.get("anyOf", [field]):
            if "$ref" in (inner := option.get("items", option)):
                rows += _rows(inner, schemas, f"{prefix}{name}{'[]' * ('items' in option)}.")
    return rows


def _kind(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return " or ".join(map(_kind, schema["anyOf"]))
    if "enum" in schema:
        return " | ".join(schema["enum"])
    if "items" in schema:
        return f"list of {_kind(schema['items'])}"
    kind = "time" if schema.get("format") == "date-time" else schema.get("type", "object")
    examples = f" (such as {schema['examples'][0]})" if "examples" in schema else ""
    return (kind if isinstance(kind, str) else " or ".join(kind)) + examples
