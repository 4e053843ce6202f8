"""Google's Gemini API."""

from dataclasses import replace

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import (
    ONE_MODEL,
    Api,
    Cost,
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
    any_unfinished,
    part,
    sum_of,
)

# Gemini accepts each field in two spellings.
_GENERATE = Api(
    ModelIn.PATH,
    Cost.INPUT_AND_OUTPUT,
    caps=tuple(
        f"{config}.{cap}"
        for config in ("generationConfig", "generation_config")
        for cap in ("maxOutputTokens", "max_output_tokens")
    ),
    copies=("generationConfig.candidateCount", "generation_config.candidate_count"),
    other_models=(),
    model_prefix="models/",
    array_items=Items.EVENTS,
)
_EMBED = Api(ModelIn.PATH, Cost.INPUT, other_models=("requests.model",), model_prefix="models/")
_COUNT = replace(
    _EMBED,
    cost=Cost.FREE,
    other_models=("generateContentRequest.model", "generate_content_request.model"),
)
_METHODS = {
    "generateContent": ("chat", _GENERATE),
    "streamGenerateContent": ("chat", _GENERATE),
    "embedContent": ("embeddings", _EMBED),
    "batchEmbedContents": ("embeddings", _EMBED),
    "countTokens": ("tokenize", _COUNT),
}
_STATUSES = {
    401: "UNAUTHENTICATED",
    402: "RESOURCE_EXHAUSTED",
    403: "PERMISSION_DENIED",
    404: "NOT_FOUND",
    429: "RESOURCE_EXHAUSTED",
    500: "INTERNAL",
    502: "UNAVAILABLE",
    503: "UNAVAILABLE",
    504: "DEADLINE_EXCEEDED",
}


KEY_HEADER = b"x-goog-api-key"
MODELS = ModelList(
    "/v1beta/models",
    Listing("models", "name", prefix="models/"),
    lambda name: {"name": f"models/{name}", "displayName": name},
    next_page=lambda page: {"pageToken": str(at)} if (at := page.get("nextPageToken")) else None,
    max_page_size=("pageSize", 1000),
)


def _rows(version: str) -> tuple[Row, ...]:
    calls = [
        Row(scope, "POST", f"/{version}/models/{{model}}:{method}", api)
        for method, (scope, api) in _METHODS.items()
    ]
    if version == "v1":  # /v1/models is OpenAI's route, and `manage` used to cover these calls
        return tuple(row._replace(scopes=row.scopes + " manage") for row in calls)
    return added(
        *calls,
        Row("models", "GET", f"/{version}/models", MODELS.api),
        Row("models", "GET", f"/{version}/models/{{model}}", ONE_MODEL),
    )


def _usage(document: Document) -> Counts:
    usage = part(document, "usageMetadata")
    return Counts(
        input=sum_of(usage.get("promptTokenCount"), usage.get("toolUsePromptTokenCount")),
        output=sum_of(usage.get("candidatesTokenCount"), usage.get("thoughtsTokenCount")),
        total=usage.get("totalTokenCount"),
        cached=usage.get("cachedContentTokenCount"),
    )


def _error_body(refusal: Refusal, request_id: str) -> Document:
    status = _STATUSES.get(refusal.status, "INVALID_ARGUMENT")
    error = {"code": refusal.status, "message": refusal.message, "status": status}
    return {"error": {**error, "reason": refusal.code.label}, "request_id": request_id}


DIALECT = Dialect(
    rows=(*_rows("v1beta"), *_rows("v1alpha"), *_rows("v1")),
    usage=(
        UsageFormat(
            fields=frozenset({"usageMetadata"}),
            marker=rb'usageMetadata"',
            read=_usage,
            goes_on=lambda event: any_unfinished(event.get("candidates"), "finishReason"),
        ),
    ),
    listings=(MODELS.listing,),
    own_list=MODELS,
    texts=("text",),
    other_outputs=("functionCall", "embedding", "embeddings"),
    error_body=_error_body,
)
