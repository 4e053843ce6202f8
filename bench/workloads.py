"""The workloads: what is sent, on how many connections, and what must come back."""

import random
from dataclasses import dataclass, replace

from bench import prompts, responses

PATH = "/v1/chat/completions"


def request_headers(secret: str) -> dict[str, str]:
    """Returns the headers of OpenAI's Python SDK, and two that have new values each time."""
    trace_id = f"{random.getrandbits(128):032x}"
    return {
        "Accept-Encoding": "gzip, deflate, br, zstd",
        "Connection": "keep-alive",
        "authorization": f"Bearer {secret}",
        "accept": "application/json",
        "content-type": "application/json",
        "user-agent": "OpenAI/Python 3.74.1",
        "x-stainless-lang": "python",
        "x-stainless-package-version": "3.74.1",
        "x-stainless-os": "Linux",
        "x-stainless-arch": "x64",
        "x-stainless-runtime": "CPython",
        "x-stainless-runtime-version": "3.11.7",
        "x-stainless-async": "false",
        "x-stainless-retry-count": "0",
        "x-stainless-read-timeout": "600",
        "traceparent": f"00-{trace_id}-{trace_id[:16]}-00",
        "x-client-request-id": trace_id[::-1],
    }


@dataclass(frozen=True)
class Workload:
    name: str
    request_body: bytes
    response_body: bytes
    usage: responses.Usage
    connections: int
    slice_seconds: float  # how long one proxy is loaded before the next takes its turn
    ramp_seconds: float = 0  # over which the connections start, so that they are out of step

    def request(self, secret: str, path: str = PATH) -> bytes:
        lines = "".join([f"{name}: {value}\r\n" for name, value in request_headers(secret).items()])
        length = f"Content-Length: {len(self.request_body)}\r\n"
        head = f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{lines}{length}\r\n"
        return head.encode() + self.request_body


CALL = Workload(
    "A call",
    prompts.chat(),
    responses.COMPLETION,
    responses.COMPLETION_USAGE,
    connections=32,
    slice_seconds=0.25,
)
AGENT_TURN = Workload(
    "An agent's turn",
    prompts.agent_turn(),
    b"".join(responses.EVENTS),
    responses.STREAM_USAGE,
    connections=48,
    slice_seconds=1,
    ramp_seconds=0.2,
)
STREAMED_CALL = replace(AGENT_TURN, name="A streamed call", request_body=prompts.chat(stream=True))
