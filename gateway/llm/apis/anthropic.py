"""Anthropic's Messages API."""

import re
from collections.abc import Iterator
from typing import Any

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import (
    ANY_METHOD,
    BATCH,
    ONE_OBJECT,
    Api,
    Counts,
    Details,
    Dialect,
    Document,
    ModelIn,
    Row,
    ToolFee,
    UsageFormat,
    generating,
    named_event,
    part,
    stored_objects,
    sum_of,
)

_SNAPSHOT = re.compile(r"(claude-.+)-20[0-9]{6}")
_OTHER_ENDING = re.compile(r"(claude-.+?)(?:-20[0-9]{6}|-latest|(?<=[a-z]-[0-9])-0)")
# A stream's last event names the container that the code ran in.
_CODE_EXECUTION = ToolFee(
    "code_executions",
    rb'"type":\s*"(?:bash_|text_editor_)?code_execution_tool_result"'
    rb'|"container":\s*\{[^{}]{0,200}"expires_at"',
)
_EARLIER_STATE = stored_objects("container", "file_id", "previous_message_id")
_MESSAGE = generating(
    "max_tokens",
    other_caps=("n_predict",),
    capped_lists=("fallbacks", "tools"),
    thinking_budgets=("thinking.budget_tokens",),
    error_event=named_event,
    variant_fields={"speed": "speed"},
    tool_fees=(_CODE_EXECUTION,),
    reports_steps=True,
    hands_out=(
        *stored_objects("container", "file_id", only_with=(b'"code_execution_', b'"container"')),
        *stored_objects("id", only_with=(b'"thread"',)),  # a thread goes on from a message's id
    ),
    refers_to=_EARLIER_STATE,
)
_COUNT_TOKENS = Api(ModelIn.JSON, refers_to=_EARLIER_STATE)


def _steps(usage: Document) -> list[Document]:
    """Compaction and an advisor's work are in these, and not in the totals."""
    steps = usage.get("iterations")
    return [part(step) for step in steps] if isinstance(steps, list) and steps else [usage]


def _usage(document: Document) -> Counts:
    usage = part(document, "usage")
    if "prompt_tokens" in usage:  # gateways add these fields to OpenAI's, which include them
        return Counts(
            cached=usage.get("cache_read_input_tokens"),
            written=usage.get("cache_creation_input_tokens"),
        )
    steps = _steps(usage)

    def count(name: str) -> int | None:
        return sum_of(*(step.get(name) for step in steps))

    return Counts(
        input=count("input_tokens"),
        output=count("output_tokens"),
        also_cached=count("cache_read_input_tokens"),
        also_written=count("cache_creation_input_tokens"),
    )


def _details(document: Document) -> Details:
    usage, tools = part(document, "usage"), part(document, "usage", "server_tool_use")
    # The web tools run code of their own, which is not billed.
    uses_the_web = tools.get("web_search_requests") or tools.get("web_fetch_requests")
    units = {
        "cache_write_1h_tokens": part(usage, "cache_creation").get("ephemeral_1h_input_tokens"),
        "web_searches": tools.get("web_search_requests"),
        "code_executions": 0 if uses_the_web else tools.get("code_execution_requests"),
    }
    if (steps := _steps(usage)) == [usage]:
        return Details(units, {"speed": usage.get("speed")})
    if len(steps) == 1:  # a stream may give the length of its cache writes only at its start
        steps = [{"cache_creation": usage.get("cache_creation"), **_set_in(steps[0])}]
    # Until a fallback, an ordinary step names the model that was sent, perhaps by another name.
    fallbacks = [step.get("model") for step in steps if step.get("type") == "fallback_message"]
    reports: list[tuple[Any, Document]] = []
    for step in steps:
        is_advisor = step.get("type") == "advisor_message"
        is_other = fallbacks or step.get("type") not in ("message", "compaction")
        # The report's speed is that of the model that served. Any before it ran as was asked.
        has_served = not fallbacks or step.get("model") == fallbacks[-1]
        speed = "standard" if is_advisor else usage.get("speed") if has_served else None
        reports.append(
            (step.get("model") if is_other else None, {"usage": {**step, "speed": speed}})
        )
    return Details(units, {"speed": usage.get("speed")}, steps=reports)


def _set_in(document: Document) -> Document:
    return {name: value for name, value in document.items() if value is not None}


def undated(name: str) -> str | None:
    """The name under which Anthropic also serves a model's latest snapshot."""
    return match[1] if (match := _SNAPSHOT.fullmatch(name)) else None


def short_name(name: str) -> str:
    """A name without the date, the `-latest` or the `-0` that Anthropic takes after it."""
    return match[1] if (match := _OTHER_ENDING.fullmatch(name)) else name


def _other_names(name: str, entry: Document) -> Iterator[str]:
    if short := undated(name):
        yield from (short, f"{short}-latest")
        if re.search(r"[a-z]-[0-9]$", short):
            yield f"{short}-0"


DIALECT = Dialect(
    rows=(
        Row("chat", "POST", "/v1/messages", _MESSAGE),
        Row("tokenize chat", "POST", "/v1/messages/count_tokens", _COUNT_TOKENS),
        Row("stored", "POST", "/v1/messages/batches", BATCH),
        Row("stored", ANY_METHOD, "/v1/messages/batches /v1/messages/batches/*", ONE_OBJECT),
    ),
    usage=(
        UsageFormat(
            fields=frozenset({"usage"}),
            marker=rb'usage"\s*:\s*\{',
            read=_usage,
            goes_on=lambda event: event.get("type") == "message_start",
            envelopes={"message_start": "message"},
            details=_details,
        ),
    ),
    texts=("text", "thinking", "partial_json"),
    other_outputs=("input",),
    likes={"messages": "/v1/messages"},
    error_body=Refusal.body,
    other_names=_other_names,
    account_headers=(b"anthropic-workspace-id",),
)
