"""llama.cpp's own API."""

from dataclasses import replace

from gateway.llm.apis.terms import (
    ANY_METHOD,
    FREE_OF_CHARGE,
    PRIVATE_TRAFFIC,
    READS_INPUT,
    Counts,
    Dialect,
    Document,
    Items,
    Row,
    UsageFormat,
    generating,
    part,
    sum_of,
)

# Its `Server` header. With one model loaded, it runs that whatever name a request gives.
SERVER_NAME = b"llama.cpp"

_COMPLETE = generating(
    "n_predict",
    "max_tokens",
    other_caps=("max_completion_tokens",),
    prompt_lists=("prompt",),
    has_media_lists=True,
    array_items=Items.RESPONSES,
)
# Any other server takes this path for OpenAI's, without its /v1.
_UNVERSIONED = replace(_COMPLETE, obeyed_caps=_COMPLETE.caps)


def _usage(document: Document) -> Counts:
    timings = part(document, "timings")  # on OpenAI's routes, some versions report nothing else
    read = sum_of(timings.get("prompt_n"), timings.get("cache_n"))
    return Counts(
        input=document.get("tokens_evaluated", read),
        output=document.get("tokens_predicted", timings.get("predicted_n")),
        cached=timings.get("cache_n"),
    )


DIALECT = Dialect(
    rows=(
        Row("completions", "POST", "/completion /infill", _COMPLETE),
        Row("completions", "POST", "/completions", _UNVERSIONED),
        Row("embeddings", "POST", "/embedding", READS_INPUT),
        Row("tokenize", "POST", "/tokenize /detokenize /apply-template", FREE_OF_CHARGE),
        Row("operator", "GET", "/props"),
        Row("operator", ANY_METHOD, "/slots"),
        Row("manage", ANY_METHOD, "/tools /props /slots/* /lora-adapters /models /models/*"),
        Row("manage", ANY_METHOD, "/cors-proxy", PRIVATE_TRAFFIC),
    ),
    usage=(
        UsageFormat(
            fields=frozenset({"tokens_evaluated", "tokens_predicted", "timings", "stop"}),
            marker=rb'tokens_predicted"|timings"',
            read=_usage,
            goes_on=lambda event: event.get("stop") is False,
        ),
    ),
    texts=("content",),
    likes={"llama.cpp": "/completion"},
)
