"""Cohere's API, whose rerank route other servers also speak."""

from dataclasses import replace
from typing import Any

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import (
    READS_INPUT,
    Counts,
    Dialect,
    Document,
    Row,
    UsageFormat,
    added,
    generating,
    part,
)

_CHAT = generating("max_tokens", thinking_budgets=("thinking.token_budget",))


def _usage(document: Document) -> Counts:
    usage = part(document, "usage") or part(document, "meta")

    def count(name: str) -> Any:
        found = part(usage, "billed_units").get(name, part(usage, "tokens").get(name))
        return int(found) if type(found) is float else found

    cached = usage.get("cached_tokens")
    cached = int(cached) if type(cached) is float else cached
    return Counts(count("input_tokens"), count("output_tokens"), count("total_tokens"), cached)


def _error_body(refusal: Refusal, request_id: str) -> Document:
    return {**refusal.body(request_id), "message": refusal.message}


DIALECT = Dialect(
    rows=(
        *added(Row("chat", "POST", "/v2/chat", _CHAT)),
        Row("embeddings", "POST", "/v2/embed", replace(READS_INPUT, has_media_lists=True)),
        Row("rerank", "POST", "/v1/rerank /v2/rerank /rerank", READS_INPUT),
    ),
    usage=(
        UsageFormat(
            fields=frozenset({"usage", "meta"}),
            marker=rb'usage"\s*:\s*\{',
            read=_usage,
            envelopes={"message-end": "delta"},
        ),
    ),
    texts=("text", "thinking", "tool_plan", "arguments"),
    error_body=_error_body,
)
