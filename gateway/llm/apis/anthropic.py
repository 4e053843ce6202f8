"""Anthropic's Messages API."""

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import (
    ANY_METHOD,
    BATCH,
    FREE_OF_CHARGE,
    Counts,
    Dialect,
    Document,
    Row,
    UsageFormat,
    generating,
    named_event,
    part,
    sum_of,
)


def _usage(document: Document) -> Counts:
    usage = part(document, "usage")
    if "prompt_tokens" in usage:  # gateways add these fields to OpenAI's, which include them
        return Counts(
            cached=usage.get("cache_read_input_tokens"),
            written=usage.get("cache_creation_input_tokens"),
        )
    steps = usage.get("iterations")  # compaction is in these, and not in the totals
    steps = [part(step) for step in steps] if isinstance(steps, list) and steps else [usage]

    def count(name: str) -> int | None:
        return sum_of(*(step.get(name) for step in steps))

    writes = [part(step, "cache_creation") for step in steps]
    return Counts(
        input=count("input_tokens"),
        output=count("output_tokens"),
        also_cached=count("cache_read_input_tokens"),
        also_written=count("cache_creation_input_tokens"),
        written_for_long=sum_of(*(write.get("ephemeral_1h_input_tokens") for write in writes)),
    )


DIALECT = Dialect(
    rows=(
        Row("chat", "POST", "/v1/messages", generating("max_tokens", error_event=named_event)),
        Row("tokenize chat", "POST", "/v1/messages/count_tokens", FREE_OF_CHARGE),
        Row("stored", "POST", "/v1/messages/batches", BATCH),
        Row("stored", ANY_METHOD, "/v1/messages/batches /v1/messages/batches/*"),
    ),
    usage=(
        UsageFormat(
            fields=frozenset({"usage"}),
            marker=rb'usage"\s*:\s*\{',
            read=_usage,
            goes_on=lambda event: event.get("type") == "message_start",
            envelopes={"message_start": "message"},
        ),
    ),
    texts=("text", "thinking", "partial_json"),
    other_outputs=("input",),
    likes={"messages": "/v1/messages"},
    error_body=Refusal.body,
)
