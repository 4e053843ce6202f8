"""OpenAI's API, which most servers also speak."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gateway.domain.errors import Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.llm.apis.terms import (
    ANY_METHOD,
    BATCH,
    NEW_OBJECT,
    NO_MODEL,
    ONE_MODEL,
    ONE_OBJECT,
    OUTPUT_ITEM,
    PRIVATE_TRAFFIC,
    READS_INPUT,
    UNKNOWN,
    Api,
    Cost,
    Counts,
    Details,
    Dialect,
    Document,
    IdField,
    Listing,
    ModelIn,
    ModelList,
    ResourceKind,
    Row,
    Socket,
    ToolFee,
    UsageFormat,
    added,
    amount_in,
    any_unfinished,
    generating,
    named_event,
    part,
    stored_objects,
    sum_of,
)

_SERVICE_TIER = {"service_tier": "service_tier"}
_OTHER_SERVERS_CAPS = ("max_tokens", "n_predict", "max_new_tokens", "options.num_predict")
_AUDIO = IdField(OUTPUT_ITEM, "audio", only_with=(b'"audio"',), value_start=rb"\{")
CHAT = generating(
    "max_completion_tokens",
    "max_tokens",
    has_chat_cap=True,
    other_caps=_OTHER_SERVERS_CAPS,
    thinking_budgets=("thinking.budget_tokens", "reasoning.max_tokens", "thinking_token_budget"),
    takes_stream_options=True,
    media_fields={"modalities": {"audio": "audio", "image": "image"}},
    variant_fields=_SERVICE_TIER,
    hands_out=(_AUDIO,),
    rarely_hands_out=True,
    refers_to=(*stored_objects("file_id"), _AUDIO),
)
_COMPLETE = replace(CHAT, obeyed_caps=("max_tokens",), has_chat_cap=False, prompt_lists=("prompt",))
PRICED_BY_REPORT = Api(ModelIn.JSON, Cost.AS_REPORTED)
_NEW_IMAGES = replace(PRICED_BY_REPORT, makes_images=True)
_EDITED_IMAGES = replace(UNKNOWN, makes_images=True, refers_to=stored_objects("file_id"))
_ONE_BATCH = replace(ONE_OBJECT, hands_out=stored_objects("output_file_id", "error_file_id"))
_NEW_CONTAINER = replace(NEW_OBJECT, blind_spot="what a container costs")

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


def _calls_of(tool: str) -> bytes:
    return rb'"type":\s*"%b_call"' % tool.encode()


def _calls_with(tool: str, field: bytes, types: bytes) -> bytes:
    """Matches a call whose `field` is an object of one of these types, in any order of fields."""
    flat = rb'(?:[^{}"]++|"(?:[^"\\]++|\\.)*+")'
    between = rb"(?:%b|\{%b*+\}){0,64}?" % (flat, flat)
    typed = rb'"%b":\s*\{%b*?"type":\s*"(?:%b)"%b*+\}' % (field, flat, types, flat)
    return _calls_of(tool) + between + typed + b"|" + typed + between + _calls_of(tool)


# Opening a page and finding text in it are not billed.
_BROWSING = _calls_with("web_search", b"action", b"open_page|find|find_in_page")
# A shell that the client runs has no container, and its output is not in the response.
_HOSTED_SHELL = _calls_with("shell", b"environment", b"container_reference")
_TOOL_FEES = (
    ToolFee("web_searches", _calls_of("web_search"), exempt=_BROWSING),
    ToolFee("shell_containers", _HOSTED_SHELL + rb'|"type":\s*"shell_call_output"'),
    ToolFee("storage_searches", _calls_of("file_search")),
    ToolFee("code_executions", _calls_of("code_interpreter")),
    ToolFee("generated_images", _calls_of("image_generation")),
)
# Only the account that made it can decrypt it.
_REASONING = IdField(OUTPUT_ITEM, "encrypted_content")
# Items that an id stands for, whatever their `type`. A whole message or function call needs no
# server to remember it, nor does the reasoning of open models, which comes back as text.
_ITEM_BY_ID = IdField(
    OUTPUT_ITEM,
    "id",
    never_with=(b'"reasoning_text"',),
    value_start=rb'"(?:(?:rs|ig|ws|fs|ci|cu|cmp|mcp[lr]?)_'
    rb'|(?:msg|fc|ctc|sh|lsh|apc)_[^"]*+"\s*(?:,\s*"type":\s*null\s*)?\})',
)
_EARLIER_STATE = (
    *stored_objects("conversation", "container", "container_id", "vector_store_ids"),
    *stored_objects("file_id", "file_ids"),
    _REASONING,
    IdField(OUTPUT_ITEM, "id", only_with=(b'"item_reference"',)),
    _ITEM_BY_ID,
)
_RESPONSE = generating(
    "max_output_tokens",
    other_caps=("max_completion_tokens", *_OTHER_SERVERS_CAPS),
    thinking_budgets=("reasoning.max_tokens",),
    error_event=_stream_error,
    other_models=("lora_path", "tools.model", "input.tools.model", "moderation.model"),
    media_fields={"tools.type": {"image_generation": "tool's image"}},
    variant_fields=_SERVICE_TIER,
    tool_fees=_TOOL_FEES,
    hands_out=(*stored_objects("container_id", "file_id"), _REASONING, IdField(OUTPUT_ITEM, "id")),
    refers_to=_EARLIER_STATE,
    repeats_output=True,
    creates=RESPONSE,
    id_fields=_response_ids(_NAMES_A_RESPONSE),
)
_STORED_RESPONSE = Api(id_in_path=RESPONSE, error_event=named_event)
_COUNT_TOKENS = Api(ModelIn.JSON, id_fields=_RESPONSE.id_fields, refers_to=_EARLIER_STATE)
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
        variant_fields=dict.fromkeys(_also_nested(("service_tier",)), "service_tier"),
        nests_in="response",
        refers_to=(),  # the socket has its server already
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

# The server starts responses by itself, so no edit to a message would reach them all.
_REALTIME = Api(ModelIn.QUERY, socket=_REALTIME_SOCKET, carries_calls=True)


def _usage(document: Document) -> Counts:
    choices = document.get("choices")
    last_choice = choices[-1] if isinstance(choices, list) and choices else None
    usage = (
        part(document, "usage") or part(last_choice, "usage") or part(document, "x_groq", "usage")
    )
    details = _input_details(usage)
    return Counts(
        input=usage.get("prompt_tokens", usage.get("input_tokens")),
        output=usage.get("completion_tokens", usage.get("output_tokens")),
        total=usage.get("total_tokens"),
        cached=details.get("cached_tokens")
        or details.get("cache_read_input_tokens")
        or usage.get("prompt_cache_hit_tokens", usage.get("cached_tokens")),
        written=details.get("cache_write_tokens"),
    )


def _input_details(usage: Document) -> Document:
    return (
        part(usage, "prompt_tokens_details")
        or part(usage, "input_tokens_details")
        or part(usage, "input_token_details")
    )


def _details(document: Document) -> Details:
    usage = part(document, "usage")
    inputs, cached = _input_details(usage), part(_input_details(usage), "cached_tokens_details")
    outputs = (
        part(usage, "completion_tokens_details")
        or part(usage, "output_tokens_details")
        or part(usage, "output_token_details")
    )
    seconds = usage.get("seconds", usage.get("prompt_audio_seconds"))
    units = {
        "output_reasoning_tokens": outputs.get("reasoning_tokens", usage.get("reasoning_tokens")),
        "audio_seconds": usage.get("billable_audio_seconds", seconds),
        "input_audio_seconds": seconds,
        "input_text_messages": usage.get("input_text_messages"),
        "web_searches": part(document, "tool_usage", "web_search").get("num_requests"),
    }
    for modality in ("audio", "image", "video"):
        units[f"input_{modality}_tokens"] = inputs.get(f"{modality}_tokens")
        units[f"cache_{modality}_read_tokens"] = cached.get(f"{modality}_tokens")
        units[f"output_{modality}_tokens"] = outputs.get(f"{modality}_tokens")
    units |= {unit: count for unit, count in _perplexity_units(usage).items() if count is not None}
    return Details(units, {"service_tier": document.get("service_tier")}, _reported_cost(usage))


def _perplexity_units(usage: Document) -> Document:
    """It bills reasoning and citations as output, but counts them in neither of its totals."""
    searches = part(usage, "tool_calls_details", "search_web").get("invocation")
    citations = usage.get("citation_tokens")
    extra = sum_of(usage.get("reasoning_tokens"), citations)
    return {
        "web_searches": usage.get("num_search_queries", searches),
        "output_citation_tokens": citations,
        "output_tokens": sum_of(usage.get("completion_tokens"), extra) if extra else None,
    }


def _reported_cost(usage: Document) -> Decimal | None:
    """Reads the cost as OpenRouter, xAI or Perplexity gives it."""
    if (cost := amount_in(usage, "cost")) is not None:
        if usage.get("is_byok") is True:  # then `cost` is only OpenRouter's fee
            upstream = amount_in(part(usage, "cost_details"), "upstream_inference_cost")
            return None if upstream is None else cost + upstream
        return cost
    if (ticks := amount_in(usage, "cost_in_usd_ticks")) is not None:
        return ticks / 10**10
    return amount_in(part(usage, "cost"), "total_cost")


def _other_names(name: str, entry: Document) -> Iterator[Any]:
    """llama.cpp, Mistral and xAI list `aliases`, and OpenRouter a slug that never changes."""
    if isinstance(aliases := entry.get("aliases"), list):
        yield from aliases
    if ":" not in name:  # a variant such as `:free` has the slug of its model
        yield entry.get("canonical_slug")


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
# Codex asks at the same path. An entry holds the model's instructions, so none can be made up.
CODEX_MODELS = ModelList(
    "/v1/models", Listing("models", "slug"), query={"client_version": "99.0.0"}
)
_STORED_PATHS = " ".join(
    f"/v1/{name} /v1/{name}/*" for name in ("files", "uploads", "vector_stores", "conversations")
)
ROWS = (
    Row("chat", "POST", "/v1/chat/completions", CHAT),
    Row("chat", "POST", "/v1/responses", _RESPONSE),
    Row("chat", "POST", "/v1/responses/compact", replace(_RESPONSE, obeyed_caps=())),
    Row("chat", WEBSOCKET, "/v1/responses", Api(socket=_RESPONSES_SOCKET), "write"),
    Row("completions", "POST", "/v1/completions", _COMPLETE),
    Row("embeddings", "POST", "/v1/embeddings", READS_INPUT),
    Row("images", "POST", "/v1/images/generations", _NEW_IMAGES),
    Row("images", "POST", "/v1/images/edits /v1/images/variations", _EDITED_IMAGES),
    Row("audio", "POST", "/v1/audio/transcriptions /v1/audio/translations", UNKNOWN),
    Row("audio", "POST", "/v1/audio/speech", PRICED_BY_REPORT),
    *added(Row("audio", "GET", "/v1/audio/voices", NO_MODEL)),
    Row("audio", WEBSOCKET, "/v1/realtime", _REALTIME, "write"),
    Row("models", "GET", "/v1/models", MODELS.api),
    Row("models", "GET", "/v1/models/*", MODELS.entry_api),
    Row("rerank", "POST", "/v1/moderations", PRICED_BY_REPORT),
    # Agents call this in the middle of a chat.
    Row("tokenize chat", "POST", "/v1/responses/input_tokens", _COUNT_TOKENS),
    Row("chat stored", "GET DELETE", "/v1/responses/{id}", _STORED_RESPONSE),
    Row("chat stored", "GET", "/v1/responses/{id}/input_items", _STORED_RESPONSE),
    Row("chat stored", "POST", "/v1/responses/{id}/cancel", _STORED_RESPONSE),
    Row("stored", ANY_METHOD, "/v1/responses/*", _STORED_RESPONSE),
    Row("stored", "POST", "/v1/batches", BATCH),
    Row("stored", ANY_METHOD, "/v1/batches /v1/batches/*", _ONE_BATCH),
    Row("stored", "POST", _STORED_PATHS, NEW_OBJECT),
    Row("stored", ANY_METHOD, _STORED_PATHS, ONE_OBJECT),
    *added(
        Row("stored", "POST", "/v1/containers", _NEW_CONTAINER),
        Row("stored", "POST", "/v1/containers/*", NEW_OBJECT),
        Row("stored", ANY_METHOD, "/v1/containers /v1/containers/*", ONE_OBJECT),
    ),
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
            details=_details,
            detail_fields=("service_tier", "tool_usage"),
        ),
    ),
    listings=(MODELS.listing, CODEX_MODELS.listing),
    own_list=MODELS,
    texts=_TEXTS,
    other_outputs=("embedding",),
    likes={
        "chat": "/v1/chat/completions",
        "responses": "/v1/responses",
        "embeddings": "/v1/embeddings",
    },
    error_body=error_body,
    other_names=_other_names,
    account_headers=(b"openai-organization", b"openai-project", b"x-hf-bill-to"),
)
