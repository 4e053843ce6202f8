"""All the APIs together, and which of them a path belongs to."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple
from urllib.parse import unquote

from gateway.domain.errors import Refusal
from gateway.domain.paths import readings
from gateway.domain.routes import WEBSOCKET, Route, capturing
from gateway.llm.apis import (
    anthropic,
    azure,
    cohere,
    gemini,
    llama_cpp,
    lm_studio,
    mcp,
    ollama,
    openai,
    sglang,
    vllm,
)
from gateway.llm.apis.terms import NO_MODEL, UNKNOWN, UNREAD_SOCKET, Api, Document, ModelList, Row

# Where two know the same route, count or entry of a list, the earlier one wins.
DIALECTS = (
    gemini.DIALECT,
    anthropic.DIALECT,
    openai.DIALECT,
    azure.DIALECT,
    cohere.DIALECT,
    ollama.DIALECT,
    lm_studio.DIALECT,
    llama_cpp.DIALECT,
    vllm.DIALECT,
    sglang.DIALECT,
    mcp.DIALECT,
)
# Rows for any method go last, so a privileged path takes the methods that no other row gives away.
ROWS = [row for dialect in DIALECTS for row in dialect.rows]
ROWS.sort(key=lambda row: not row.methods)

# The formats that a probe tries, in order, until one gives the server's models.
MODEL_LISTS = (openai.MODELS, ollama.MODELS, gemini.MODELS)
ACCOUNT_HEADERS = [name for dialect in DIALECTS for name in dialect.account_headers]
PRIORITY_FIELD, PRIORITY_HEADER = vllm.PRIORITY_FIELD, vllm.PRIORITY_HEADER
SCHEDULING_HEADERS, SALT_FIELD = vllm.SCHEDULING_HEADERS, vllm.SALT_FIELD

_LIKES = {like: path for dialect in DIALECTS for like, path in dialect.likes.items()}
_MODEL_FREE_SCOPES = (mcp.NAME, "stored", "operator")


class ApiMatch(NamedTuple):
    api: Api
    in_path: tuple[str, ...] = ()  # the path's first parameter, in each way that it can be read
    is_recognized: bool = False  # as one of the APIs' routes
    model_list: ModelList | None = None  # its API's own list of models


class _Paths:
    """Looks up rows by path, in any letter case."""

    def __init__(self, rows: list[Row]) -> None:
        self._exact: dict[str, list[Row]] = {}
        self._patterns: list[tuple[re.Pattern[str], Row]] = []
        for row in rows:
            for path in row.paths.split():
                if "{" in path or "*" in path:
                    self._patterns.append((capturing(path), row))
                else:
                    self._exact.setdefault(path.rstrip("/"), []).append(row)

    def rows_at(self, path: str) -> Iterator[tuple[Row, str]]:
        yield from ((row, "") for row in self._exact.get(path.lower().rstrip("/"), ()))
        for pattern, row in self._patterns:
            if match := pattern.fullmatch(path):
                yield row, match[1]


_WITH_AN_API = _Paths([row for row in ROWS if row.api])
_OWN_LISTS = {row: dialect.own_list for dialect in DIALECTS for row in dialect.rows}
_ERROR_BODIES = {
    row: dialect.error_body for dialect in DIALECTS for row in dialect.rows if dialect.error_body
}
_WITH_AN_ERROR_BODY = _Paths(list(_ERROR_BODIES))


def api_of(route: Route, method: str, path: str) -> ApiMatch:
    if route.like in ("none", mcp.NAME):
        return ApiMatch(NO_MODEL)
    path = _LIKES[route.like] if route.like else path.removeprefix(route.prefix)
    # A configured route such as /v1/* lets other spellings of a known path through.
    spellings = path, *sorted(readings(path) - {path})
    found = [match for reading in spellings if (match := _find(method, reading))]
    if found:
        api = found[0][0]
        in_path = tuple({unquote(value): None for same, value, _ in found if same is api and value})
        return ApiMatch(api, in_path, is_recognized=True, model_list=_OWN_LISTS.get(found[0][2]))
    if method == WEBSOCKET:
        return ApiMatch(UNREAD_SOCKET)
    return ApiMatch(NO_MODEL if route.scopes[0] in _MODEL_FREE_SCOPES else UNKNOWN)


def speaks_mcp(route: Route) -> bool:
    """Whether a route is MCP: by its scope, its `like`, or a path that only MCP servers use."""
    has_its_path = route.like is None and route.path.rstrip("/*").endswith(("/mcp", "/sse"))
    return has_its_path or mcp.NAME in (route.like, route.scopes[0])


def _find(method: str, path: str) -> tuple[Api, str, Row] | None:
    for row, parameter in _WITH_AN_API.rows_at(path):
        methods = row.methods.split()
        is_taken = ("GET" if method == "HEAD" else method) in methods
        if row.api and (is_taken or not (methods or method == WEBSOCKET)):
            return row.api, parameter, row
    return None


def error_body(path: str, refusal: Refusal, request_id: str) -> Document:
    """Renders a refusal in the format that the path's clients expect."""
    if path.strip("/") and (found := next(_WITH_AN_ERROR_BODY.rows_at(path), None)):
        return _ERROR_BODIES[found[0]](refusal, request_id)
    return openai.error_body(refusal, request_id)


def list_for(model_list: ModelList, header_names: Collection[bytes], target: str) -> ModelList:
    """Chooses the list's format. Gemini's SDK and Codex expect their own at OpenAI's path."""
    if model_list is openai.MODELS and gemini.KEY_HEADER in header_names:
        return gemini.MODELS
    is_codex = model_list is openai.MODELS and "client_version=" in target
    return openai.CODEX_MODELS if is_codex else model_list


def is_built_in(method: str, path: str) -> bool:
    found = _WITH_AN_API.rows_at(path)
    return any(method in row.methods.split() for row, _ in found)
