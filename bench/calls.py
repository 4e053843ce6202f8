"""The call that is made, and the answers that it gets."""

import json

PATH = "/v1/chat/completions"
REFERER = "https://app.example.com/chat"

_PLAIN = "User-Agent: bench\r\n"
# What OpenAI's Python SDK adds.
_FROM_THE_SDK = (
    "Accept-Encoding: gzip, deflate, br, zstd\r\nConnection: keep-alive\r\n"
    "User-Agent: OpenAI/Python 3.74.1\r\nX-Stainless-Lang: python\r\n"
    "X-Stainless-Package-Version: 3.74.1\r\nX-Stainless-OS: Linux\r\nX-Stainless-Arch: x64\r\n"
    "X-Stainless-Runtime: CPython\r\nX-Stainless-Runtime-Version: 3.11.7\r\n"
    "X-Stainless-Async: false\r\nx-stainless-retry-count: 0\r\nx-stainless-read-timeout: 600\r\n"
)

_CHAT = {
    "model": "qwen-7b",
    "messages": [
        {"role": "system", "content": "You are a helpful assistant."},
        {"role": "user", "content": "Why is the sky blue?"},
    ],
}
_COMMON = {"id": "chatcmpl-1", "created": 1_700_000_000, "model": "qwen-7b"}
_TEXT = "Air scatters short wavelengths the most, so blue light reaches you from every direction."


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


BODY = _compact(_CHAT).encode()
STREAM_BODY = _compact({**_CHAT, "stream": True}).encode()
ANSWER = _compact(
    {
        **_COMMON,
        "object": "chat.completion",
        "choices": [
            {
                "index": 0,
                "message": {"role": "assistant", "content": _TEXT},
                "finish_reason": "stop",
            }
        ],
        "usage": {"prompt_tokens": 24, "completion_tokens": 18, "total_tokens": 42},
    }
)
_DELTA = {"index": 0, "delta": {"content": " word"}, "logprobs": None, "finish_reason": None}
EVENT = f"data: {_compact({**_COMMON, 'object': 'chat.completion.chunk', 'choices': [_DELTA]})}\n\n"


def request(secret: str, body: bytes = BODY, path: str = PATH, headers: str = _PLAIN) -> bytes:
    head = (
        f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}"
        f"Accept: application/json\r\nAuthorization: Bearer {secret}\r\nReferer: {REFERER}\r\n"
        f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    return head.encode() + body


def sdk_request(secret: str) -> bytes:
    return request(secret, long_prompt(2400), headers=_FROM_THE_SDK)


def long_prompt(size: int) -> bytes:
    """A conversation of many turns, with the escapes that real text has."""
    turn = {"role": "user", "content": 'She said "look up", and so we did.\n' * 30}
    turns = [turn] * (size // len(_compact(turn)))
    return _compact({"messages": turns, "model": "qwen-7b"}).encode()
