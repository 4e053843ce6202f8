"""OpenAI's API, which most servers also speak."""

from dataclasses import replace

from gateway.domain.errors import Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.llm.apis.terms import (
    ANY_METHOD,
    BATCH,
    NO_MODEL,
    ONE_MODEL,
    PRIVATE_TRAFFIC,
    READS_INPUT,
    UNKNOWN,
    Api,
    Cost,
    Counts,
    Dialect,
    Document,
    Listing,
    ModelIn,
    ModelList,
    ResourceKind,
    Row,
    Socket,
    UsageFormat,
    added,
    any_unfinished,
    generating,
    named_event,
    part,
)

CHAT = generating(
    "max_completion_tokens",
    "max_tokens",
    takes_stream_options=True,
    asks_for_media=(("modalities", "audio"), ("modalities", "image")),
)
PRICED_BY_REPORT = Api(ModelIn.JSON, Cost.AS_REPORTED)

RESPONSE = ResourceKind("response", shared_by="stored")
# vLLM lets `request_id` choose a response's id.
_NAMES_A_RESPONSE = (
    "previous_response_id",
    "request_id",
    "prompt_cache_options.comparison_response_id",
)


def _response_ids(paths: tuple[str, ...]) -> tuple[tuple[ResourceKind, str], ...]:
    return tuple((RESPONSE, path) for path in paths)


def _stream_error(body: Document) -> bytes:
    """The API has these fields at the top, and its SDKs raise only if they find `error`."""
    return named_event(body | {name: body["error"][name] for name in ("code", "message", "param")})


_RESPONSE = generating(
    "max_output_tokens",
    error_event=_stream_error,
    other_models=("lora_path", "tools.model", "input.tools.model", "moderation.model"),
    asks_for_media=(("tools.type", "image_generation"),),
    repeats_output=True,
    creates=RESPONSE,
    id_fields=_response_ids(_NAMES_A_RESPONSE),
)
_STORED_RESPONSE = Api(id_in_path=RESPONSE, error_event=named_event)
_COUNT_TOKENS = Api(ModelIn.JSON, id_fields=_response_ids(_NAMES_A_RESPONSE))
_TEXTS = ("content", "text", "refusal", "transcript", "arguments", "reasoning", "reasoning_content")
_RESPONSE_STARTS = ("response.created", "response.queued", "response.in_progress")
_RESPONSE_ENDS = ("response.completed", "response.incomplete", "response.failed", "response.done")


def error_body(refusal: Refusal, request_id: str) -> Document:
    body = refusal.body(request_id)
    if refusal.is_spent:  # frameworks stop retrying at this type alone
        body["error"]["type"] = "insufficient_quota"
    return body


def _error_event(refusal: Refusal, message: Document) -> Document:
    error = error_body(refusal, "")["error"] | {"event_id": message.get("event_id")}
    event = {"type": "error", "event_id": "event_keyturn", "status": refusal.status, "error": error}
    return event | ({"stream_id": message["stream_id"]} if "stream_id" in message else {})


def _also_nested(paths: tuple[str, ...]) -> tuple[str, ...]:
    """Some servers take a message's fields inside `response`, as Realtime does."""
    return (*paths, *(f"response.{path}" for path in paths))


_RESPONSES_SOCKET = Socket(
    message=replace(
        _RESPONSE,
        caps=_also_nested(_RESPONSE.caps),
        model_fields=_also_nested(_RESPONSE.model_fields),
        other_models=_also_nested(_RESPONSE.other_models),
        id_fields=_response_ids(_also_nested((*_NAMES_A_RESPONSE, "response_id"))),
    ),
    starts_work=("response.create",),
    joins_work=("response.steer",),
    reports_alone=("conversation.item.input_audio_transcription.completed",),
    must_name_model=("response.create",),
    began="response.created",
    ended=_RESPONSE_ENDS,
    refused=("error",),
    not_text="audio.delta",
    starts_work_itself=False,
    error_event=_error_event,
)
_REALTIME_SOCKET = replace(
    _RESPONSES_SOCKET,
    message=generating(
        "response.max_output_tokens",
        "response.max_response_output_tokens",
        model_fields=(),  # the handshake chose it
        other_models=(
            "model",
            "response.model",
            "session.model",
            "session.audio.input.transcription.model",
            "session.input_audio_transcription.model",
        ),
        repeats_output=True,
    ),
    must_name_model=(),
    starts_work_itself=True,  # when the server detects speech
)


def _usage(document: Document) -> Counts:
    choices = document.get("choices")
    last_choice = choices[-1] if isinstance(choices, list) and choices else None
    usage = (
        part(document, "usage") or part(last_choice, "usage") or part(document, "x_groq", "usage")
    )
    details = (
        part(usage, "prompt_tokens_details")
        or part(usage, "input_tokens_details")
        or part(usage, "input_token_details")
    )
    return Counts(
        input=usage.get("prompt_tokens", usage.get("input_tokens")),
        output=usage.get("completion_tokens", usage.get("output_tokens")),
        total=usage.get("total_tokens"),
        cached=details.get("cached_tokens", usage.get("prompt_cache_hit_tokens")),
        written=details.get("cache_write_tokens"),
    )


def _model_entry(name: str) -> Document:
    for_anthropic = {"type": "model", "display_name": name, "created_at": "1970-01-01T00:00:00Z"}
    return {"id": name, "object": "model", "created": 0, "owned_by": "keyturn", **for_anthropic}


# Anthropic has its list at the same path, so this one serves both.
MODELS = ModelList(
    "/v1/models",
    Listing("data", "id"),
    _model_entry,
    beside_entries={"object": "list", "has_more": False},
    headers={"anthropic-version": "2023-06-01"},
    next_page=lambda page: {"after_id": str(page.get("last_id"))} if page.get("has_more") else None,
)
ROWS = (
    Row("chat", "POST", "/v1/chat/completions", CHAT),
    Row("chat", "POST", "/v1/responses /v1/responses/compact", _RESPONSE),
    Row("chat", WEBSOCKET, "/v1/responses", Api(socket=_RESPONSES_SOCKET), "write"),
    Row("completions", "POST", "/v1/completions", CHAT),
    Row("embeddings", "POST", "/v1/embeddings", READS_INPUT),
    Row("images", "POST", "/v1/images/generations", PRICED_BY_REPORT),
    Row("images", "POST", "/v1/images/edits /v1/images/variations", UNKNOWN),
    Row("audio", "POST", "/v1/audio/transcriptions /v1/audio/translations", UNKNOWN),
    Row("audio", "POST", "/v1/audio/speech", PRICED_BY_REPORT),
    *added(Row("audio", "GET", "/v1/audio/voices", NO_MODEL)),
    Row("audio", WEBSOCKET, "/v1/realtime", Api(ModelIn.QUERY, socket=_REALTIME_SOCKET), "write"),
    Row("models", "GET", "/v1/models", MODELS.api),
    Row("models", "GET", "/v1/models/*", ONE_MODEL),
    Row("rerank", "POST", "/v1/moderations", PRICED_BY_REPORT),
    # Agents call this in the middle of a chat.
    Row("tokenize chat", "POST", "/v1/responses/input_tokens", _COUNT_TOKENS),
    Row("chat stored", "GET DELETE", "/v1/responses/{id}", _STORED_RESPONSE),
    Row("chat stored", "GET", "/v1/responses/{id}/input_items", _STORED_RESPONSE),
    Row("chat stored", "POST", "/v1/responses/{id}/cancel", _STORED_RESPONSE),
    Row("stored", ANY_METHOD, "/v1/responses/*", _STORED_RESPONSE),
    Row("stored", "POST", "/v1/batches", BATCH),
    Row("stored", ANY_METHOD, "/v1/batches /v1/batches/* /v1/files /v1/files/*"),
    Row("stored", ANY_METHOD, "/v1/uploads /v1/uploads/* /v1/vector_stores /v1/vector_stores/*"),
    Row("stored", ANY_METHOD, "/v1/conversations /v1/conversations/*"),
    Row("manage", "POST", "/v1/fine_tuning/jobs", Api(blind_spot="what a training job uses")),
    Row("manage", ANY_METHOD, "/v1/models/*", ONE_MODEL),
    Row("manage", ANY_METHOD, "/v1/fine_tuning/* /v1/organization/*"),
    Row("manage", ANY_METHOD, "/v1/realtime/client_secrets", PRIVATE_TRAFFIC),
)
# For a base URL with no /v1, which some servers take.
_UNVERSIONED = (
    Row("chat", "POST", "/chat/completions", CHAT),
    Row("chat", "POST", "/responses", _RESPONSE),
    Row("embeddings", "POST", "/embeddings", READS_INPUT),
    Row("models", "GET", "/models", MODELS.api),
)

DIALECT = Dialect(
    rows=ROWS + _UNVERSIONED,
    usage=(
        UsageFormat(
            fields=frozenset({"usage"}),
            marker=rb'usage"\s*:\s*\{',
            read=_usage,
            large_fields=("choices", "x_groq"),
            goes_on=lambda event: any_unfinished(event.get("choices"), "finish_reason"),
            envelopes=dict.fromkeys((*_RESPONSE_STARTS, *_RESPONSE_ENDS), "response"),
        ),
    ),
    listings=(MODELS.listing, Listing("models", "slug")),  # the second is Codex's
    own_list=MODELS,
    texts=_TEXTS,
    other_outputs=("embedding",),
    likes={
        "chat": "/v1/chat/completions",
        "responses": "/v1/responses",
        "embeddings": "/v1/embeddings",
    },
    error_body=error_body,
)
