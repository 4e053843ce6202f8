"""Responses in each vendor's format. Each has WORDS, for INPUT tokens in and OUTPUT tokens out."""

import json
import re
import uuid

WORDS = ["Hello", " from", " the", " upstream"]
TEXT = "".join(WORDS)
INPUT, OUTPUT = 11, 7
MODELS = ["llama3:latest", "llama3:70b", "qwen-7b", "org/secret"]

JSON, SSE, NDJSON = "application/json", "text/event-stream", "application/x-ndjson"


def plain(document):
    return JSON, [json.dumps(document).encode()]


def events(documents, named=False, done=False):
    name = (lambda event: f"event: {event['type']}\n") if named else (lambda event: "")
    parts = [f"{name(document)}data: {json.dumps(document)}\n\n".encode() for document in documents]
    return SSE, parts + [b"data: [DONE]\n\n"] * done


def openai_chat(request, legacy=False):
    base = {"id": "chatcmpl-1", "created": 1, "model": request.get("model", "default")}
    usage = {"prompt_tokens": INPUT, "completion_tokens": OUTPUT, "total_tokens": INPUT + OUTPUT}
    if not request.get("stream"):
        fields = {"text": TEXT} if legacy else {"message": {"role": "assistant", "content": TEXT}}
        choices = [{"index": 0, "finish_reason": "stop", **fields}]
        return plain({**base, "object": "chat.completion", "choices": choices, "usage": usage})
    base["object"] = "chat.completion.chunk"
    wants_usage = (request.get("stream_options") or {}).get("include_usage")
    fields = [{"text": word} if legacy else {"delta": {"content": word}} for word in WORDS]
    chunks = [
        {**base, "choices": [{"index": 0, "finish_reason": None, **choice}]} for choice in fields
    ]
    if wants_usage:
        chunks = [{**chunk, "usage": None} for chunk in chunks] + [
            {**base, "choices": [], "usage": usage}
        ]
    return events(chunks, done=True)


def openai_embeddings(request):
    data = [{"object": "embedding", "index": 0, "embedding": [0.5, -0.25]}]
    usage = {"prompt_tokens": INPUT, "total_tokens": INPUT}
    return plain({"object": "list", "data": data, "model": request.get("model"), "usage": usage})


def openai_responses(request):
    content = [{"type": "output_text", "text": TEXT, "annotations": []}]
    message = {"type": "message", "id": "m", "role": "assistant", "content": content}
    started = {
        "id": f"resp_{uuid.uuid4().hex}",
        "object": "response",
        "model": request.get("model"),
        "output": [],
    }
    usage = {"input_tokens": INPUT, "output_tokens": OUTPUT, "total_tokens": INPUT + OUTPUT}
    finished = {**started, "status": "completed", "output": [message], "usage": usage}
    if not request.get("stream"):
        return plain(finished)
    return events(
        [
            {"type": "response.created", "response": {**started, "usage": None}},
            {"type": "response.output_item.added", "item": {**message, "content": []}},
            *({"type": "response.output_text.delta", "delta": word} for word in WORDS),
            {"type": "response.output_item.done", "item": message},
            {"type": "response.completed", "response": finished},
        ],
        named=True,
    )


def anthropic_messages(request):
    usage = {"input_tokens": INPUT - 5, "cache_creation_input_tokens": 2}
    usage |= {"cache_read_input_tokens": 3, "output_tokens": OUTPUT}
    message = {"id": "m", "type": "message", "role": "assistant", "model": request.get("model")}
    if not request.get("stream"):
        return plain({**message, "content": [{"type": "text", "text": TEXT}], "usage": usage})
    start = {**message, "content": [], "usage": {**usage, "output_tokens": 1}}
    deltas = [{"type": "text_delta", "text": word} for word in WORDS]
    return events(
        [
            {"type": "message_start", "message": start},
            {
                "type": "content_block_start",
                "index": 0,
                "content_block": {"type": "text", "text": ""},
            },
            *({"type": "content_block_delta", "index": 0, "delta": delta} for delta in deltas),
            {"type": "content_block_stop", "index": 0},
            {
                "type": "message_delta",
                "delta": {"stop_reason": "end_turn"},
                "usage": {"output_tokens": OUTPUT},
            },
            {"type": "message_stop"},
        ],
        named=True,
    )


def ollama(request, generate=False):
    def line(text, **more):
        fields = (
            {"response": text} if generate else {"message": {"role": "assistant", "content": text}}
        )
        return {"model": request.get("model"), **fields, "done": bool(more), **more}

    counts = {"prompt_eval_count": INPUT, "eval_count": OUTPUT}
    if request.get("stream") is False:
        return plain(line(TEXT, **counts))
    lines = [*map(line, WORDS), line("", **counts)]
    return NDJSON, [json.dumps(line).encode() + b"\n" for line in lines]


def llama_cpp(request):
    last = {"stop": True, "model": "local", "tokens_evaluated": INPUT, "tokens_predicted": OUTPUT}
    if not request.get("stream"):
        return plain({"content": TEXT, **last})
    running = [
        {"content": word, "stop": False, "tokens_evaluated": INPUT, "tokens_predicted": count}
        for count, word in enumerate(WORDS, 1)
    ]
    return events([*running, {"content": "", **last}])


def gemini(path, alt_sse=True):
    def chunk(text, count, **more):
        fields = {"content": {"role": "model", "parts": [{"text": text}]}, **more}
        counts = {
            "candidatesTokenCount": count,
            "thoughtsTokenCount": 2,
            "cachedContentTokenCount": 3,
        }
        usage = {"promptTokenCount": INPUT, **(counts if count else {})}
        return {"candidates": [fields], "usageMetadata": usage}

    if path.endswith(":generateContent"):
        return plain(chunk(TEXT, OUTPUT - 2, finishReason="STOP"))
    chunks = [
        *(chunk(word, 0) for word in WORDS[:-1]),
        chunk(WORDS[-1], OUTPUT - 2, finishReason="STOP"),
    ]
    if alt_sse:
        return events(chunks)
    parts = [
        b",\r\n" * bool(at) + json.dumps(chunk, indent=2).encode()
        for at, chunk in enumerate(chunks)
    ]
    return JSON, [b"[", *parts, b"]"]


def cohere(request):
    billed = {"input_tokens": float(INPUT), "output_tokens": float(OUTPUT)}
    usage = {"billed_units": billed, "tokens": {"input_tokens": 500, "output_tokens": 9}}
    if not request.get("stream"):
        message = {"role": "assistant", "content": [{"type": "text", "text": TEXT}]}
        return plain({"id": "c", "finish_reason": "COMPLETE", "message": message, "usage": usage})
    deltas = [{"message": {"content": {"text": word}}} for word in WORDS]
    return events(
        [
            {"type": "message-start", "id": "c", "delta": {"message": {"role": "assistant"}}},
            *({"type": "content-delta", "index": 0, "delta": delta} for delta in deltas),
            {"type": "message-end", "delta": {"finish_reason": "COMPLETE", "usage": usage}},
        ],
        named=True,
    )


def sglang(request):
    def upto(count, reason=None):
        counts = {"prompt_tokens": INPUT, "completion_tokens": count, "finish_reason": reason}
        return {"text": "".join(WORDS[:count]), "meta_info": counts}

    last = upto(OUTPUT, {"type": "stop"})
    return (
        events([*map(upto, (1, 2, 3)), last], done=True) if request.get("stream") else plain(last)
    )


_RESPONSES = {
    "/v2/chat": cohere,
    "/generate": sglang,
    "/v1beta/models": lambda _: plain(
        {"models": [{"name": f"models/{model}"} for model in MODELS]}
    ),
    "/v1/chat/completions": openai_chat,
    "/v1/completions": lambda request: openai_chat(request, legacy=True),
    "/v1/embeddings": openai_embeddings,
    "/v1/responses": openai_responses,
    "/v1/messages": anthropic_messages,
    "/api/chat": ollama,
    "/api/generate": lambda request: ollama(request, generate=True),
    "/api/embed": lambda request: plain(
        {"model": request.get("model"), "embeddings": [[0.5]], "prompt_eval_count": INPUT}
    ),
    "/completion": llama_cpp,
    "/v1/models": lambda _: plain(
        {"object": "list", "data": [{"id": model, "object": "model"} for model in MODELS]}
    ),
    "/api/tags": lambda _: plain({"models": [{"name": model, "model": model} for model in MODELS]}),
}


def response_for(path, request):
    """A content type, and the body in the parts that a server would write."""
    if path.endswith("enerateContent"):
        return gemini(path)
    path = re.sub(r"^/openai(/v1|/deployments/[^/]+)?", "/v1", path)
    return _RESPONSES.get(path, lambda _: plain({"ok": True}))(request)
