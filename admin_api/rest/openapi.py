"""The OpenAPI document, from the same models that validate requests and shape responses."""

import re
from collections.abc import Iterable
from importlib.metadata import version
from types import UnionType
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, TypeAdapter

from admin_api.rest.operations import Operation, Operations
from admin_api.services.core import Written

_REFERENCE = "#/components/schemas/{model}"


class ErrorDetail(BaseModel):
    type: str
    code: str
    message: str
    param: str | None


class Error(BaseModel):
    type: Literal["error"]
    error: ErrorDetail
    request_id: str


class _Schemas:
    def __init__(self) -> None:
        self.named: dict[str, Any] = {}

    def of(self, model: Any, mode: Literal["validation", "serialization"]) -> dict[str, Any]:
        # Inside a list, a model is given by reference.
        schema = TypeAdapter(list[model]).json_schema(mode=mode, ref_template=_REFERENCE)
        self.named.update(schema["$defs"])
        return {"application/json": {"schema": schema["items"]}}


def document(sections: Iterable[Operations]) -> dict[str, Any]:
    schemas, paths = _Schemas(), dict[str, dict[str, Any]]()
    for section in sections:
        for operation in section.declared:
            methods = paths.setdefault(re.sub(r":[^}]*", "", operation.path), {})
            methods[operation.method.lower()] = {
                "tags": [section.tag],
                **_describe(operation, schemas),
            }
    ways_in = {
        "bearer": {"type": "http", "scheme": "bearer", "description": "A key or a login token"},
        "header": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Keyturn admin API", "version": version("keyturn")},
        "security": [{name: []} for name in ways_in],
        "paths": paths,
        "components": {"schemas": dict(sorted(schemas.named.items())), "securitySchemes": ways_in},
    }


def _describe(operation: Operation, schemas: _Schemas) -> dict[str, Any]:
    refusal = {"description": "A refusal", "content": schemas.of(Error, "serialization")}
    described: dict[str, Any] = {
        "operationId": operation.name,
        "summary": operation.summary,
        "parameters": _parameters(operation),
        "responses": {
            str(operation.status): _success(operation, schemas),
            "4XX": refusal,
            "503": refusal,
        },
    }
    if body := operation.hints.get("body"):
        required = any(field.is_required() for field in body.model_fields.values())
        described["requestBody"] = {"required": required, "content": schemas.of(body, "validation")}
    if operation.is_public:
        described["security"] = []
    return described


def _parameters(operation: Operation) -> list[dict[str, Any]]:
    text = {"type": "string", "minLength": 1}
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": text}
        for name in operation.path_names
    ]
    if "revise" in operation.hints:
        tag = {"type": "string", "description": "An ETag. If it is stale, the response is 412"}
        parameters.append({"name": "If-Match", "in": "header", "schema": tag})
    query = operation.hints.get("query")
    for name, schema in query.model_json_schema()["properties"].items() if query else ():
        # A query has no null: the parameter is simply left out.
        schema = {
            **schema.pop("anyOf", [{}])[0],
            **{k: v for k, v in schema.items() if v is not None},
        }
        parameters.append({"name": name, "in": "query", "schema": schema, "explode": False})
    return parameters


def _success(operation: Operation, schemas: _Schemas) -> dict[str, Any]:
    result, success = operation.hints["return"], dict[str, Any](description="Done")
    if get_origin(result) is Written:
        result = get_args(result)[0]
        meaning = "Whether every gateway has confirmed the change"
        header = {"description": meaning, "schema": {"enum": ["true", "false"]}}
        success["headers"] = {"X-Keyturn-Propagated": header}
    if operation.has_tag:
        tag = {"description": "For If-Match", "schema": {"type": "string"}}
        success.setdefault("headers", {})["ETag"] = tag
    if isinstance(result, UnionType):  # the view, or a download of it
        csv = {"text/csv": {"schema": {"type": "string"}}}
        success["content"] = schemas.of(get_args(result)[0], "serialization") | csv
    elif operation.status != 204:
        success["content"] = schemas.of(result, "serialization")
    return success
