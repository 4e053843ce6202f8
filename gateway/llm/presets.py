"""The routes of vLLM, Ollama, llama.cpp, OpenAI, Anthropic and MCP servers, by scope."""

from collections.abc import Iterator
from typing import NamedTuple

from gateway.config.schema import Settings
from gateway.domain.routes import WEBSOCKET, Route, RouteTable
from gateway.domain.scopes import ADMIN, OWN_KEYS, PRIVILEGED, UNLISTED, Action

_ANY = ""
# No built-in route has these. Gatewayz scripts name them, and a backend finds them in the token.
_FOR_BACKENDS = ("balance", "usage")


class _Row(NamedTuple):
    scopes: str
    methods: str
    paths: str
    action: Action | None = None
    was_unlisted: bool = False  # in an earlier release, so keys with `other` may be calling it


_OPERATOR_PATHS = "/metrics /health /load /version /server_info /props /slots /api/ps"

# The first match wins, so a privileged path takes the methods that no row above gives away.
_ROWS = (
    _Row("chat", "POST", "/v1/chat/completions /chat/completions /v1/messages /api/chat"),
    _Row("chat", "POST", "/v1/responses /v1/responses/compact /responses"),
    _Row("chat", WEBSOCKET, "/v1/responses", "write"),
    _Row("completions", "POST", "/v1/completions /completions /completion /infill /api/generate"),
    _Row("embeddings", "POST", "/v1/embeddings /embeddings /embedding /v2/embed /pooling"),
    _Row("embeddings", "POST", "/api/embed /api/embeddings"),
    _Row("images", "POST", "/v1/images/generations /v1/images/edits /v1/images/variations"),
    _Row("audio", "POST", "/v1/audio/transcriptions /v1/audio/translations /v1/audio/speech"),
    _Row("audio", WEBSOCKET, "/v1/realtime", "write"),
    _Row("models", "GET", "/v1/models /v1/models/* /models /api/tags /api/version"),
    _Row("models", "POST", "/api/show", "read"),
    _Row("rerank", "POST", "/v1/rerank /v2/rerank /rerank /v1/score /score /classify"),
    _Row("rerank", "POST", "/v1/moderations"),
    _Row("tokenize", "POST", "/tokenize /detokenize /apply-template"),
    # Agents call these in the middle of a chat.
    _Row("tokenize chat", "POST", "/v1/messages/count_tokens /v1/responses/input_tokens"),
    _Row("mcp", "GET POST DELETE", "/mcp /mcp/"),
    _Row("mcp", "GET", "/sse"),
    _Row("mcp", "POST", "/messages/"),
    _Row("mcp", "POST", "/message", was_unlisted=True),
    _Row("stored", _ANY, "/v1/files /v1/files/* /v1/uploads /v1/uploads/* /v1/responses/*"),
    _Row("stored", _ANY, "/v1/batches /v1/batches/* /v1/messages/batches /v1/messages/batches/*"),
    _Row("stored", _ANY, "/v1/vector_stores /v1/vector_stores/*"),
    _Row("stored", _ANY, "/v1/conversations /v1/conversations/*"),
    _Row("operator", "GET", _OPERATOR_PATHS),
    # vLLM. /invocations reaches every one of its handlers.
    _Row("manage", _ANY, "/invocations /v1/load_lora_adapter /v1/unload_lora_adapter /pause"),
    _Row("manage", _ANY, "/resume /sleep /wake_up /update_weights /collective_rpc"),
    _Row("manage", _ANY, "/reset_prefix_cache /abort_requests"),
    # Ollama
    _Row("manage", _ANY, "/api/pull /api/push /api/create /api/copy /api/delete /api/signout"),
    _Row("manage", _ANY, "/api/blobs/*"),
    # llama.cpp
    _Row("manage", _ANY, "/tools /cors-proxy /props /slots/* /lora-adapters /models /models/*"),
    # OpenAI
    _Row("manage", _ANY, "/v1/models/* /v1/fine_tuning/* /v1/organization/*"),
    _Row("manage", _ANY, "/v1/realtime/client_secrets"),
    _Row("operator", _ANY, _OPERATOR_PATHS),
)

_OLLAMA_PATHS = frozenset(
    path for row in _ROWS for path in row.paths.split() if path.startswith("/api/")
)


def is_ollama_path(path: str) -> bool:
    return path in _OLLAMA_PATHS or path.startswith("/api/blobs/")


def preset_routes(upstream: str, allows_unlisted: bool = False) -> Iterator[Route]:
    for row in _ROWS:
        methods = frozenset(row.methods.split()) or None
        scopes = (*row.scopes.split(), *[UNLISTED] * (row.was_unlisted and allows_unlisted))
        for path in row.paths.split():
            yield Route(path, upstream, scopes, methods, row.action)


def route_table(settings: Settings) -> RouteTable:
    """The configured routes, then the presets, then whatever takes unlisted routes."""
    default = settings.default_upstream
    routes = [
        Route(
            path=route.path,
            upstream=route.upstream or default or "",
            scopes=(route.scope,),
            methods=frozenset(route.methods) if route.methods else None,
            action=route.action,
            project=route.project,
            public=route.public,
            like=route.like,
        )
        for route in settings.routes
    ]
    if default is None:
        return RouteTable(routes)
    allow = settings.unlisted_routes == "allow"
    unlisted = Route("unlisted", default, (UNLISTED,)) if allow else None
    return RouteTable([*routes, *preset_routes(default, allow)], unlisted)


def paths_by_scope(settings: Settings) -> dict[str, list[str]]:
    paths: dict[str, dict[str, None]] = {}
    for route in preset_routes(""):
        paths.setdefault(route.scopes[0], {})[route.path] = None
    for configured in (it for it in settings.routes if not it.public):
        paths.setdefault(configured.scope, {})[configured.path] = None
    if settings.unlisted_routes == "allow":
        paths.setdefault(UNLISTED, {})["any unlisted route"] = None
    return {scope: list(it) for scope, it in paths.items()}


def upstream_scopes(settings: Settings) -> list[str]:
    return sorted(known_scopes(settings) - {ADMIN, OWN_KEYS})


def known_scopes(settings: Settings) -> frozenset[str]:
    presets = {scope for row in _ROWS for scope in row.scopes.split()}
    return (
        PRIVILEGED
        | presets
        | {UNLISTED, *_FOR_BACKENDS}
        | {route.scope for route in settings.routes}
    )
