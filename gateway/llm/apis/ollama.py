"""Ollama's own API."""

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import (
    ANY_METHOD,
    NO_MODEL,
    READS_INPUT,
    Api,
    Counts,
    Dialect,
    Document,
    Items,
    Listing,
    ModelIn,
    ModelList,
    Row,
    UsageFormat,
    added,
    generating,
)

_GENERATE = generating("options.num_predict", has_media_lists=True, array_items=Items.EVENTS)
_SHOW = Api(ModelIn.JSON, model_fields=("model", "name"))


def _usage(document: Document) -> Counts:
    absent = 0 if document.get("done") is True else None  # Ollama omits a count of zero
    return Counts(document.get("prompt_eval_count", absent), document.get("eval_count", absent))


def _error_body(refusal: Refusal, request_id: str) -> Document:
    label = refusal.code.label
    return {"type": "error", "error": refusal.message, "code": label, "request_id": request_id}


def _model_entry(name: str) -> Document:
    unknown = {"modified_at": "1970-01-01T00:00:00Z", "size": 0, "digest": "", "details": {}}
    return {"name": name, "model": name, **unknown}


MODELS = ModelList("/api/tags", Listing("models", "model"), _model_entry)

DIALECT = Dialect(
    rows=(
        Row("chat", "POST", "/api/chat", _GENERATE),
        Row("completions", "POST", "/api/generate", _GENERATE),
        Row("embeddings", "POST", "/api/embed /api/embeddings", READS_INPUT),
        Row("models", "GET", "/api/tags", MODELS.api),
        Row("models operator", "GET", "/api/ps", ModelList("/api/ps", MODELS.listing).api),
        Row("models", "GET", "/api/version"),
        *added(Row("models", "GET", "/", NO_MODEL)),  # desktop clients probe it
        Row("models", "POST", "/api/show", _SHOW, "read"),
        Row("manage", ANY_METHOD, "/api/pull /api/push /api/create /api/copy /api/delete"),
        Row("manage", ANY_METHOD, "/api/signout /api/blobs/*"),
        Row("operator", ANY_METHOD, "/api/ps"),
    ),
    usage=(
        UsageFormat(
            fields=frozenset({"done", "prompt_eval_count", "eval_count"}),
            marker=rb'done"\s*:\s*true',
            read=_usage,
        ),
    ),
    listings=(MODELS.listing, Listing("models", "name")),
    own_list=MODELS,
    texts=("content", "response", "thinking"),
    other_outputs=("tool_calls", "embeddings"),
    likes={"ollama": "/api/chat"},
    error_body=_error_body,
)
