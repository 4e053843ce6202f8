"""Google's Gemini API."""

import re
from collections import Counter
from dataclasses import replace

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import (
    Api,
    Cost,
    Counts,
    Details,
    Dialect,
    Document,
    Items,
    Listing,
    ModelIn,
    ModelList,
    Row,
    ToolFee,
    UsageFormat,
    added,
    any_unfinished,
    part,
    sum_of,
)

# An enum's value may be given by its number.
_MEDIA = {"image": "image", "2": "image", "audio": "audio", "3": "audio", "video": "video"}
# Where a report breaks a count down by modality, and what the price data calls each part.
_BY_MODALITY = {
    "promptTokensDetails": "input_{}_tokens",
    "toolUsePromptTokensDetails": "input_{}_tokens",
    "cacheTokensDetails": "cache_{}_read_tokens",
    "candidatesTokensDetails": "output_{}_tokens",
}
_MODALITIES = {"AUDIO": "audio", "IMAGE": "image", "DOCUMENT": "image", "VIDEO": "video"}
_TOOL_FEES = (
    ToolFee("web_searches", rb'"(?:web|image)SearchQueries":\s*\[((?:\s*"(?:[^"\\]|\\.)*",?)+)'),
    ToolFee("map_searches", rb'"maps":\s*\{\s*"(?:uri|title|text|placeId|placeAnswerSources)"'),
)
# On another server, such a prefix is part of a file's path.
_PREFIXED = re.compile(r"models/((?:gemini|gemma|imagen|veo|lyria|learnlm|text-embedding)-.+)")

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
    obeyed_caps=("generationConfig.maxOutputTokens",),
    thinking_budgets=("generationConfig.thinkingConfig.thinkingBudget",),
    has_two_spellings=True,
    other_models=(),
    model_prefix="models/",
    array_items=Items.EVENTS,
    media_fields={
        f"{config}.{modalities}": _MEDIA
        for config in ("generationConfig", "generation_config")
        for modalities in ("responseModalities", "response_modalities")
    },
    variant_fields=dict.fromkeys(("serviceTier", "service_tier"), "service_tier"),
    tool_fees=_TOOL_FEES,
)
_EMBED = Api(
    ModelIn.PATH,
    Cost.INPUT,
    other_models=("requests.model",),
    model_prefix="models/",
    has_two_spellings=True,
)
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
        Row("models", "GET", f"/{version}/models/{{model}}", MODELS.entry_api),
    )


def _usage(document: Document) -> Counts:
    usage = part(document, "usageMetadata")
    return Counts(
        input=sum_of(usage.get("promptTokenCount"), usage.get("toolUsePromptTokenCount")),
        output=sum_of(usage.get("candidatesTokenCount"), usage.get("thoughtsTokenCount")),
        total=usage.get("totalTokenCount"),
        cached=usage.get("cachedContentTokenCount"),
    )


def _details(document: Document) -> Details:
    usage, units = part(document, "usageMetadata"), Counter[str]()
    for name, unit in _BY_MODALITY.items():
        for item in map(part, items if isinstance(items := usage.get(name), list) else ()):
            if modality := _MODALITIES.get(str(item.get("modality"))):
                units[unit.format(modality)] += sum_of(item.get("tokenCount")) or 0
    tier = usage.get("serviceTier")
    if not tier and (traffic := str(usage.get("trafficType"))).startswith("ON_DEMAND"):  # Vertex
        tier = traffic.removeprefix("ON_DEMAND_")
    reasoning = {"output_reasoning_tokens": usage.get("thoughtsTokenCount")}
    return Details({**units, **reasoning}, {"service_tier": tier})


def unprefixed(name: str) -> str:
    """Gemini takes a model's name with `models/` before it, or without."""
    return match[1] if (match := _PREFIXED.fullmatch(name)) else name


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
            details=_details,
        ),
    ),
    listings=(MODELS.listing,),
    own_list=MODELS,
    texts=("text",),
    other_outputs=("functionCall", "embedding", "embeddings"),
    error_body=_error_body,
    # Its list in OpenAI's format keeps the prefix, and its calls take a name with it or without.
    other_names=lambda name, entry: [name.removeprefix("models/")],
    account_headers=(b"x-goog-user-project",),
)
