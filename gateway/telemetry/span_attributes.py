"""Describes a call in OpenTelemetry's semantic conventions for HTTP servers and generative AI."""

from typing import Any
from urllib.parse import urlsplit

from gateway.domain.calls import NO_USAGE, CallRecord
from gateway.domain.redaction import redacted_path
from gateway.telemetry.usage_buffer import PLAUSIBLE_NAME

Attributes = dict[str, Any]

_OTHER = "_OTHER"
_METHODS = ("CONNECT", "DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT", "QUERY", "TRACE")
_MAX_QUERY_SIZE = 200
_OPERATIONS = {
    "embed": "embeddings",
    "generatecontent": "generate_content",
    **dict.fromkeys(("chat", "messages", "responses"), "chat"),
    **dict.fromkeys(("completion", "generate"), "text_completion"),
}
# The conventions' names for providers: by the end of a server's host name,
_BY_HOST = {
    "aiplatform.googleapis.com": "gcp.vertex_ai",
    "generativelanguage.googleapis.com": "gcp.gemini",
    ".openai.azure.com": "azure.ai.openai",
    ".services.ai.azure.com": "azure.ai.inference",
    ".ml.cloud.ibm.com": "ibm.watsonx.ai",
    "api.anthropic.com": "anthropic",
    "api.cohere.com": "cohere",
    "api.deepseek.com": "deepseek",
    "api.groq.com": "groq",
    "api.mistral.ai": "mistral_ai",
    "api.moonshot.ai": "moonshot_ai",
    "api.perplexity.ai": "perplexity",
    "api.x.ai": "x_ai",
}
# by an upstream's `provider`, where the two differ,
_BY_SETTING = {
    "aws": "aws.bedrock",
    "azure": "azure.ai.openai",
    "google": "gcp.gemini",
    "mistral": "mistral_ai",
    "moonshotai": "moonshot_ai",
    "x-ai": "x_ai",
}
# and by a part of the route, which tells whose API is spoken.
_BY_ROUTE = {
    "/v1/messages": "anthropic",
    "/models/{model}:": "gcp.gemini",
    "/openai/deployments/": "azure.ai.openai",
    **dict.fromkeys(("/v2/chat", "/v2/embed", "/v2/rerank"), "cohere"),
    **dict.fromkeys(("/api/chat", "/api/generate", "/api/embed"), "ollama"),
}


def of_request(method: str, scheme: str, target: str) -> Attributes:
    """A query's values are left out, since they may be secrets or a prompt."""
    is_known = method in _METHODS
    names = (part.partition("=") for part in target.partition("?")[2][:_MAX_QUERY_SIZE].split("&"))
    query = "&".join(f"{redacted_path(name)}=REDACTED" for name, equals, _ in names if equals)
    attributes = {
        "http.request.method": method if is_known else _OTHER,
        "http.request.method_original": None if is_known else method or None,
        "url.scheme": "https" if scheme.lower().startswith(("https", "wss")) else "http",
        "url.query": query or None,
    }
    return _present(attributes)


def of_call(call: CallRecord, provider: str | None) -> Attributes:
    """`provider` is the upstream's setting. Of a client's names, only plausible ones appear."""
    usage = None if call.usage is NO_USAGE else call.usage
    uses_model = call.runs_model or usage is not None
    operations = (name for word, name in _OPERATIONS.items() if word in call.route.lower())
    operation = "execute_tool" if call.tool else next(operations, None) if uses_model else None
    # A 4xx is no error of an HTTP server's, but one from the upstream has failed the operation.
    has_failed = is_error(call) or (uses_model and call.result == "failed")
    attributes = {
        "url.path": call.path,
        "http.route": _route(call),
        "http.response.status_code": call.status or None,
        "error.type": _error_type(call) if has_failed else None,
        "gen_ai.operation.name": operation,
        "gen_ai.provider.name": _provider_name(call, provider) if uses_model else None,
        "gen_ai.request.model": call.model if PLAUSIBLE_NAME.fullmatch(call.model or "") else None,
        "gen_ai.tool.name": call.tool if PLAUSIBLE_NAME.fullmatch(call.tool) else None,
        "gen_ai.usage.input_tokens": usage and usage.input_tokens,
        "gen_ai.usage.output_tokens": usage and usage.output_tokens,
        "keyturn.request_id": call.id,
        "keyturn.key_id": call.key and call.key.id,
        "keyturn.upstream": call.upstream,
        "keyturn.outcome": call.outcome,
    }
    return _present(attributes)


def span_name(call: CallRecord) -> str:
    method = call.method if call.method in _METHODS else "HTTP"
    return f"{method} {_route(call) or ''}".rstrip()


def is_error(call: CallRecord) -> bool:
    """Whether the span's status is an error: a 5xx, or a response that failed after it began."""
    return call.status >= 500 or (call.status < 400 and call.result == "failed")


def _route(call: CallRecord) -> str | None:
    return call.route if call.route.startswith("/") else None  # and not `none` or `unlisted`


def _error_type(call: CallRecord) -> str:
    return call.code or (str(call.status) if call.status >= 400 else _OTHER)


def _provider_name(call: CallRecord, provider: str | None) -> str:
    host = urlsplit(call.server or "").hostname or ""
    names = [name for ending, name in _BY_HOST.items() if host.endswith(ending)]
    names += [_BY_SETTING.get(provider, provider)] if provider else []
    names += [name for part, name in _BY_ROUTE.items() if part in call.route]
    return names[0] if names else "openai"


def _present(attributes: Attributes) -> Attributes:
    return {name: value for name, value in attributes.items() if value is not None}
