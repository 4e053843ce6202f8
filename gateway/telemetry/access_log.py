"""One line for each request. A thread writes them, so a slow reader of the log stalls no call."""

import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import TextIO

import orjson

from gateway.domain.addresses import address_text
from gateway.domain.calls import CallRecord
from gateway.domain.times import rfc3339

_WRITE_INTERVAL = 0.1
_MOST_WAITING_LINES = 50_000
_ATOMIC_WRITE = 4000
_LONGEST_PATH = 200
_SECRET_SHAPED = re.compile(r"[A-Za-z0-9_%+=-]{24,}")
_UNPRINTABLE = re.compile(r"[^!-~]")


def loggable_path(path: str) -> str:
    """Hides whatever could be a key, in case a client put one in the path."""
    return _UNPRINTABLE.sub("?", _SECRET_SHAPED.sub("[hidden]", path)[:_LONGEST_PATH])


class AccessLog:
    def __init__(self, stream: TextIO, as_json: bool, count_dropped: Callable[[], None]) -> None:
        self._stream = stream
        self._format = _json_line if as_json else _text_line
        self._count_dropped = count_dropped
        self._lines: deque[str] = deque()
        self._closing = threading.Event()
        self._writer = threading.Thread(target=self._write_until_closed, daemon=True)
        self._writer.start()

    def record(self, call: CallRecord) -> None:
        if len(self._lines) >= _MOST_WAITING_LINES:
            self._count_dropped()
        else:
            path = call.path if call.path == call.route else loggable_path(call.path)
            self._lines.append(self._format(call, path))

    def close(self) -> None:
        self._closing.set()
        self._writer.join(timeout=2)

    def _write_until_closed(self) -> None:
        closing = False
        while not closing:
            closing = self._closing.wait(_WRITE_INTERVAL)
            lines = [self._lines.popleft() for _ in range(len(self._lines))]
            with suppress(OSError, ValueError):  # the reader has gone
                for text in _in_atomic_writes("\n".join([*lines, ""])):
                    self._stream.write(text)
                    self._stream.flush()


def _in_atomic_writes(text: str) -> Iterator[str]:
    """Workers share one pipe, which keeps only a small write in one piece."""
    at = 0
    while at < len(text):
        end = text.rfind("\n", at, at + _ATOMIC_WRITE) + 1 or text.index("\n", at) + 1
        yield text[at:end]
        at = end


def _milliseconds(seconds: float | None) -> float | None:
    return None if seconds is None else int(seconds * 100_000) / 100  # `round` is slow


@lru_cache(maxsize=1024)
def _second(second: int) -> str:
    return rfc3339(second).removesuffix("Z")


def _json_line(call: CallRecord, path: str) -> str:
    key, second = call.key, int(call.started_at)
    line = {
        "time": f"{_second(second)}.{int((call.started_at - second) * 1000):03}Z",
        "request_id": call.id,
        "client": address_text(call.address),
        "method": call.method,
        "path": path,
        "route": call.route,
        "upstream": call.upstream,
        "key_id": key and key.id,
        "owner": key and key.owner.username,
        "status": call.status,
        "outcome": call.outcome,
        "cause": call.cause,
        "input_tokens": call.usage.input_tokens,
        "output_tokens": call.usage.output_tokens,
        "estimated": call.usage.estimated,
        "bytes_in": call.bytes_in,
        "bytes_out": call.bytes_out,
        "admission_ms": _milliseconds(call.admission_seconds),
        "first_byte_ms": _milliseconds(call.first_byte_seconds),
        "duration_ms": _milliseconds(call.duration_seconds),
    }
    return orjson.dumps(line).decode()


def _text_line(call: CallRecord, path: str) -> str:
    at = time.strftime("%H:%M:%S", time.localtime(call.started_at))
    cause = f" ({call.cause})" if call.cause else ""
    return (
        f"{at} {call.status} {call.method or '-'} {path or '-'} {call.outcome}{cause} "
        f"{call.duration_seconds * 1000:.1f}ms {call.key.id if call.key else '-'} "
        f"{call.address or '-'} {call.id}"
    )
