import base64
import gzip
import json
import random
import tracemalloc
import zlib

import brotli
import orjson
import pytest

from gateway.domain.routes import Route
from gateway.llm.apis.table import api_of
from gateway.llm.decoding import zstd
from gateway.llm.json import scanner as json_scanner
from gateway.llm.request.reader import BodyReader
from gateway.llm.response.edits import UsageChunkRemover
from gateway.llm.response.meter import Ending, Meter
from tests.support import llm_responses
from tests.support.llm_responses import INPUT, OUTPUT, SSE, WORDS, events, plain
from tests.support.messages import cut
from tests.support.stack import CHAT

STREAM = {"stream": True, "stream_options": {"include_usage": True}}
PATHS = [
    CHAT,
    "/v1/completions",
    "/v1/responses",
    "/v1/messages",
    "/api/chat",
    "/api/generate",
    "/completion",
    "/v2/chat",
    "/generate",
    "/v1beta/models/m:generateContent",
    "/v1/models/m:streamGenerateContent",
    "/openai/deployments/m/chat/completions",
]
ENCODERS = {
    b"": bytes,
    b"gzip": lambda body: gzip.compress(body[:50]) + gzip.compress(body[50:]),
    b"deflate": zlib.compress,
    b"br": brotli.compress,
    b"zstd": lambda body: zstd.compress(body[:50]) + zstd.compress(body[50:]),
}
CHAT_API = api_of(Route(CHAT, "", ("chat",)), "POST", CHAT).api
PROMPT = b"x" * 400  # 100 tokens, by estimate


def usage(response, path=CHAT, ending=Ending.COMPLETED, encoding=b"", status=200):
    content_type, parts = response
    api = api_of(Route(path, "", ("chat",)), "POST", path).api
    (prompt := BodyReader(api)).feed(PROMPT, last=True)
    meter = Meter(api)
    for part in parts if meter.begin(status, content_type.encode(), encoding) else ():
        meter.feed(part)
    found = meter.usage(ending, prompt.estimate_tokens)
    return found.input_tokens, found.output_tokens, found.estimated


def chunk(text, finish=None, **more):
    return {"choices": [{"delta": {"content": text}, "finish_reason": finish}], **more}


def counts(input_tokens, output_tokens, **more):
    return {"prompt_tokens": input_tokens, "completion_tokens": output_tokens, **more}


@pytest.mark.parametrize("encoding", ENCODERS)
@pytest.mark.parametrize("payload", [STREAM, {"stream": False}], ids=["stream", "plain"])
@pytest.mark.parametrize("path", PATHS)
def test_every_format_is_exact_however_it_is_cut_or_compressed(path, payload, encoding):
    content_type, parts = llm_responses.response_for(path, payload)
    chance = random.Random(path)
    for text in (
        b"".join(parts),
        b"".join(parts).replace(b"\n", b"\r\n").replace(b"data: ", b"data:"),
    ):
        body = ENCODERS[encoding](text)
        for pieces in ([body], [body[at : at + 1] for at in range(len(body))], cut(chance, body)):
            assert usage((content_type, pieces), path, encoding=encoding) == (INPUT, OUTPUT, False)


@pytest.mark.parametrize("payload", [STREAM, {"stream": False}], ids=["stream", "plain"])
@pytest.mark.parametrize("path", PATHS)
def test_huge_responses_and_events_are_exact_in_bounded_memory(path, payload):
    content_type, parts = llm_responses.response_for(path, payload)
    body = b"".join(parts).replace(b" upstream", b'\\"usage\\": {\\n' + b"word " * 600_000)
    pieces = [body[at : at + 50_000] for at in range(0, len(body), 50_000)]
    tracemalloc.start()
    found = usage((content_type, pieces), path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == (INPUT, OUTPUT, False)
    assert peak < 1_000_000


MESSAGES = "/v1/messages"
STARTED = {"type": "message_start", "message": {"usage": {"input_tokens": 3100}}}
TIMINGS = {"prompt_n": 3, "cache_n": 4, "predicted_n": 2}
STEP = {"input_tokens": 5, "output_tokens": 1, "cache_read_input_tokens": 2}
FAKE = json.dumps({"usage": counts(1, 1)})


@pytest.mark.parametrize(
    ("response", "path", "expected"),
    [
        (plain({"usage": counts(0, 0)}), CHAT, (0, 0, False)),
        (plain({"usage": counts(5, 2, total_tokens=20)}), CHAT, (5, 15, False)),
        (plain({"usage": counts(5, 2, total_tokens=1)}), CHAT, (5, 2, False)),
        (plain({"usage": {"total_tokens": 9}}), "/v1/rerank", (9, 0, False)),
        (llm_responses.response_for("/v1/embeddings", {}), "/v1/embeddings", (INPUT, 0, False)),
        (llm_responses.response_for("/api/embed", {}), "/api/embed", (INPUT, 0, False)),
        (plain({"embedding": [0.5] * 99}), "/api/embeddings", (100, 0, True)),
        (plain({"done": True, "eval_count": 3}), "/api/chat", (0, 3, False)),
        (plain({"data": [{"url": "x"}]}), "/v1/images/generations", (0, 0, False)),
        (
            plain({"usage": {"input_tokens": 4, "output_tokens": 9}}),
            "/v1/images/edits",
            (4, 9, False),
        ),
        (plain({"choices": [{"message": {"content": "x" * 40}}]}), CHAT, (100, 10, True)),
        (plain({"choices": [{"text": "abcd"}], "usage": counts(-1, "2")}), CHAT, (100, 1, True)),
        (
            plain({"content": [{"text": "abcd", "input": {"usage": counts(1, 1)}}]}),
            "/v1/messages",
            (100, 1, True),
        ),
        (
            events([chunk("a", usage=counts(0, 0)), {"choices": [], "usage": counts(0, 0)}]),
            CHAT,
            (100, 1, True),
        ),
        (
            events([chunk("a", usage=counts(0, 0)), chunk("b", "stop", usage=counts(0, 0))]),
            CHAT,
            (100, 2, True),
        ),
        (
            events([chunk("a", usage=counts(5, 1)), chunk("b", usage=counts(5, 2))]),
            CHAT,
            (5, 2, False),
        ),
        (
            events([{"choices": [], "usage": counts(0, 0)}, chunk("a"), chunk("b")]),
            CHAT,
            (100, 2, True),
        ),
        (
            plain({"choices": [{"text": "abcd"}], "usage": counts(0, 0, total_tokens=0)}),
            CHAT,
            (100, 1, True),
        ),
        (plain({"response": "abcd", "done": True}), "/api/generate", (100, 1, True)),
        (
            events([chunk("a", "stop", usage=counts(5, 1)), {"usage": counts(0, 0)}]),
            CHAT,
            (5, 1, False),
        ),
        (
            events(
                [
                    STARTED,
                    {"type": "message_delta", "usage": {"input_tokens": 0, "output_tokens": 4}},
                ]
            ),
            MESSAGES,
            (3100, 4, False),
        ),
        (
            events([STARTED, {"type": "error", "error": {"type": "overloaded"}}]),
            MESSAGES,
            (3100, 0, False),
        ),
        (
            events([{"choices": [{"finish_reason": "stop", "usage": counts(5, 2)}]}]),
            CHAT,
            (5, 2, False),
        ),
        (events([chunk("a", "stop", timings=TIMINGS)]), CHAT, (7, 2, False)),
        (plain({"timings": TIMINGS, "usage": counts(5, 1)}), CHAT, (5, 1, False)),
        (
            plain({"meta": {"billed_units": {"search_units": 1}, "tokens": {"input_tokens": 9}}}),
            "/v2/rerank",
            (9, 0, False),
        ),
        (plain({"usage": {**STEP, "iterations": [STEP, STEP]}}), MESSAGES, (14, 2, False)),
        (plain({"usage": counts(9, 1, cache_read_input_tokens=4)}), CHAT, (9, 1, False)),
        (plain([{"meta_info": counts(5, 1)}] * 2), "/generate", (10, 2, False)),
        (
            events([{"index": at % 2, "meta_info": counts(5, at)} for at in range(4)]),
            "/generate",
            (10, 5, False),
        ),
        (
            plain([{"tokens_evaluated": 5, "tokens_predicted": 1}] * 2),
            "/completion",
            (10, 2, False),
        ),
        (("application/json", llm_responses.ollama({})[1]), "/api/chat", (INPUT, OUTPUT, False)),
        (events([chunk(FAKE)]), CHAT, (100, 16, True)),
        (events([{"error": {"message": "too long"}}], done=True), CHAT, (0, 0, False)),
        (events([chunk("a"), {"error": {"message": "bad tool call"}}]), CHAT, (0, 0, False)),
        ((SSE, [b'data: {"usage": {\xff', b"\n\ndata: [1]\n\n"]), CHAT, (100, 0, True)),
    ],
)
def test_what_counts_as_a_report(response, path, expected):
    assert usage(response, path) == expected


NOTHING_USED = {"usage": {"input_tokens": 0, "output_tokens": 0}}
A_CALL = {"candidates": [{"content": {"parts": [{"functionCall": {"name": "f", "args": {}}}]}}]}
A_TEXT = {"output": [{"content": [{"type": "output_text", "text": "Hi"}]}]}


@pytest.mark.parametrize(
    ("response", "path", "is_estimated"),
    [
        (plain({"content": [{"input": {"city": "Oslo"}}], **NOTHING_USED}), MESSAGES, True),
        (plain({"content": [], **NOTHING_USED}), MESSAGES, False),
        (plain({**A_CALL, "usageMetadata": {"totalTokenCount": 0}}), PATHS[9], True),
        (events([{**A_CALL, "usageMetadata": {"totalTokenCount": 0}}]), PATHS[10], True),
        (plain({"message": {"tool_calls": [{"function": {}}]}, "done": True}), "/api/chat", True),
        (plain({"data": [{"embedding": [-0.1]}], **NOTHING_USED}), "/v1/embeddings", True),
        (plain({"data": [], **NOTHING_USED}), "/v1/embeddings", False),
        (
            events([{"type": "response.completed", "response": A_TEXT | NOTHING_USED}]),
            "/v1/responses",
            True,
        ),
    ],
)
def test_a_zero_stands_only_for_a_response_with_no_output_of_any_kind(response, path, is_estimated):
    input_tokens, _, estimated = usage(response, path)
    assert (input_tokens, estimated) == (100 * is_estimated, is_estimated)


@pytest.mark.parametrize(
    ("path", "events_seen", "expected"),
    [
        (CHAT, 3, (100, 4, True)),
        (CHAT, 5, (INPUT, OUTPUT, False)),
        ("/v1/responses", 5, (100, 4, True)),
        ("/v1/messages", 5, (INPUT, 5, True)),
        ("/api/chat", 3, (100, 4, True)),
        ("/completion", 3, (INPUT, 3, True)),
    ],
)
def test_hanging_up_is_charged_for_what_passed(path, events_seen, expected):
    content_type, parts = llm_responses.response_for(path, STREAM)
    assert usage((content_type, parts[:events_seen]), path, Ending.ABANDONED) == expected


def test_hanging_up_just_before_a_plain_responses_usage_is_charged_too():
    body = json.dumps(
        {"choices": [{"message": {"content": "word" * 500}}], "usage": counts(9, 9)}
    ).encode()
    assert usage(("application/json", [body[:1500]]), ending=Ending.ABANDONED) == (100, 366, True)


def test_a_failed_call_costs_nothing():
    assert usage(plain({"usage": counts(5, 5)}), status=500, ending=Ending.FAILED) == (0, 0, False)
    assert usage(events([chunk("a")]), ending=Ending.FAILED) == (0, 0, False)


@pytest.mark.parametrize("encoding", [b"gzip", b"br", b"zstd", b"unheard-of"])
def test_an_undecodable_response_is_estimated_by_its_size(encoding):
    assert usage((SSE, [b"\xff" * 400]), encoding=encoding) == (100, 100, True)


@pytest.mark.parametrize("encoding", [b"gzip", b"br", b"zstd"])
def test_a_bomb_is_given_up_on(encoding):
    encode = {**ENCODERS, b"br": lambda data: brotli.compress(data, quality=1)}[encoding]
    body = encode(b'{"a": "' + b"x" * 50_000_000 + b'", "usage": {"prompt_tokens": 1}}')
    assert usage(("application/json", [body]), encoding=encoding)[2] is True


def test_only_events_that_may_hold_usage_are_parsed(monkeypatch):
    parsed, loads = [], orjson.loads
    monkeypatch.setattr(
        json_scanner.orjson, "loads", lambda text: parsed.append(text) or loads(text)
    )
    stream = [chunk(FAKE, usage=None)] * 500 + [{"choices": [], "usage": counts(5, 500)}]
    assert usage(events(stream, done=True)) == (5, 500, False)
    assert [text for text in parsed if b"choices" in text] == [
        b" " + json.dumps(stream[-1]).encode() + b"\n"
    ]


@pytest.mark.parametrize(
    ("container", "under"),
    [
        ('{"url": "data:image/png;base64,%s"}', 11_510),
        ('{"url": "data:image/png;charset=utf-8;base64,%s"}', 11_515),
        ('{"image": "data:;base64,%s"}', 11_510),
        ('{"data": "%s"}', 11_510),
        ('{"file_data": "%s"}', 11_510),
        ('{"audio_data": "%s"}', 11_510),
        ('{"result": "%s"}', 11_510),
        ('{"images":["%s"]}', 11_510),
        ('{"images":["data:image/png;base64,%s"]}', 11_515),
    ],
)
def test_an_embedded_image_is_not_priced_as_text(container, under):
    body = (
        container % base64.b64encode(random.Random(0).randbytes(300_000)).decode()
    ).encode() + b"x" * 40_000
    for step in (len(body), 7):
        size = BodyReader(CHAT_API)
        for at in range(0, len(body), step):
            size.feed(body[at : at + step], last=False)
        assert 11_500 < size.estimate_tokens() < under


@pytest.mark.parametrize(("path", "field"), [("/v2/embed", "images"), ("/generate", "image_data")])
def test_each_data_uri_of_a_list_is_an_image(path, field):
    image = "data:image/png;base64," + base64.b64encode(bytes(300_000)).decode()
    size = BodyReader(api_of(Route(path, ("chat",), ()), "POST", path).api)
    size.feed(json.dumps({field: [image, image]}).encode(), last=True)
    assert 3000 < size.estimate_tokens() < 3030


def test_text_cannot_pass_for_an_image():
    size = BodyReader(CHAT_API)
    size.feed(
        json.dumps({"content": '"url": "data:image/png;base64,' + "Word" * 10_000}).encode(),
        last=True,
    )
    assert size.estimate_tokens() > 10_000


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_only_the_usage_chunk_is_removed_and_no_whole_event_waits(newline):
    kept = [chunk(word, usage=None) for word in WORDS] + [
        {"choices": [], "prompt_filter_results": []}
    ]
    kept.append(chunk(FAKE, "stop", usage=counts(1, 1)))
    parts = [
        event.replace(b"\n", newline)
        for event in events([*kept, {"choices": [], "usage": counts(1, 1)}], done=True)[1]
    ]
    remover, body = UsageChunkRemover(), b"".join(parts)
    assert [remover.edit(part, False) for part in parts] == [*parts[:-2], b"", parts[-1]]
    for step in (1, 7, len(body)):
        edited = [
            remover.edit(body[at : at + step], at + step >= len(body))
            for at in range(0, len(body), step)
        ]
        assert b"".join(edited) == body.replace(parts[-2], b"")


@pytest.mark.parametrize("seed", range(3))
def test_a_short_response_costs_the_same_on_the_fast_path_as_on_the_full_one(seed):
    chance, odd = random.Random(seed), [0, 0, 3, 4, 7, -1, 10**9, 10**10, None, True, 3.0, "3"]
    names = ["prompt_tokens", "completion_tokens", "total_tokens", "input_tokens", "eval_count"]
    for _ in range(2000):
        report = {**counts(3, 4, total_tokens=7), chance.choice(names): chance.choice(odd)}
        more = chance.choice([{}, {"done": True}, {"error": "x"}, {"stop": False}])
        body = json.dumps({"usage": chance.choice([report, report, None, [1]]), **more}).encode()
        ending = chance.choice(list(Ending))
        glanced, read = (("application/json", [padded]) for padded in (body + b" ", b" " + body))
        assert usage(glanced, ending=ending) == usage(read, ending=ending), body


@pytest.mark.parametrize("label", ["text/plain", "application/json", ""])
@pytest.mark.parametrize("path", [CHAT, "/v1/messages", "/v1/images/generations"])
def test_a_mislabelled_stream_is_counted_exactly(path, label):
    _, parts = llm_responses.response_for(CHAT if "images" in path else path, STREAM)
    assert usage((label, [b"\n", *parts]), path) == (INPUT, OUTPUT, False)


def test_a_stream_that_is_one_json_array_is_exact_however_it_is_cut():
    path = "/v1beta/models/m:streamGenerateContent"
    label, parts = llm_responses.gemini(path, alt_sse=False)
    body = b"".join(parts)
    for step in (len(body), 1, 50):
        pieces = [body[at : at + step] for at in range(0, len(body), step)]
        assert usage((label, pieces), path) == (INPUT, OUTPUT, False)
    assert usage((label, parts[:3]), path, Ending.ABANDONED) == (INPUT, 3, True)


def estimate(path, body, step):
    prompt = BodyReader(api_of(Route(path, "", ("chat",)), "POST", path).api)
    for at in range(0, len(body), step):
        prompt.feed(body[at : at + step], last=at + step >= len(body))
    return prompt.estimate_tokens()


@pytest.mark.parametrize("images", [0, 1, 3])
@pytest.mark.parametrize("path", ["/api/chat", CHAT])
def test_a_request_costs_the_same_however_it_is_spelled_or_split(path, images):
    chance = random.Random(images)
    files = [base64.b64encode(chance.randbytes(60_000)).decode() for _ in range(images)]
    parts = [{"image_url": {"url": "data:image/png;base64," + file}} for file in files]
    fields = {"content": 'é 中 😀 "a/b" \\u+ <\n\x01' * 20}
    request = {
        "messages": [{**fields, "images": files} if path != CHAT else {**fields, "parts": parts}]
    }
    compact = json.dumps(request, separators=(",", ":"), ensure_ascii=False)
    spellings = [
        compact,
        json.dumps(request),
        json.dumps(request, indent=4, separators=(",", " : ")),
        compact.replace("+", "\\u002B").replace("/", "\\/").replace("<", "\\u003c"),
        compact.replace("A", "\\u0041").replace("image", "\\u0069mage"),
    ]
    found = {
        estimate(path, spelling.encode(), step)
        for spelling in spellings
        for step in (2**30, 5000, 1500, 7)
    }
    text = len(compact.encode()) - sum(map(len, files))
    assert found == {-(-text // 4) + 1500 * images}


def test_base64_that_is_wrapped_in_lines_is_an_image_too():
    body = json.dumps({"data": base64.encodebytes(random.Random(0).randbytes(99_000)).decode()})
    assert {estimate(MESSAGES, body.encode(), step) for step in (2**30, 5000, 7)} == {1503}
