"""SGLang's own API."""

from gateway.llm.apis.terms import (
    Counts,
    Dialect,
    Document,
    Items,
    Row,
    UsageFormat,
    added,
    generating,
    part,
)

_GENERATE = generating(
    "sampling_params.max_new_tokens",
    copies=("sampling_params.n",),
    prompt_lists=("text", "input_ids", "input_embeds"),
    other_caps=("parameters.max_new_tokens",),  # TGI has the same path
    has_media_lists=True,
    array_items=Items.RESPONSES,
)


def _usage(document: Document) -> Counts:
    count = part(document, "meta_info").get
    return Counts(count("prompt_tokens"), count("completion_tokens"), cached=count("cached_tokens"))


DIALECT = Dialect(
    rows=added(Row("completions", "POST", "/generate", _GENERATE)),
    usage=(
        UsageFormat(
            fields=frozenset({"meta_info"}),
            marker=rb'meta_info"',
            read=_usage,
            goes_on=lambda event: part(event, "meta_info").get("finish_reason", "") is None,
        ),
    ),
    texts=("text",),
)
