"""One line for each request. A thread writes them, so a slow reader of the log stalls no call."""

import os
import stat
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from math import floor
from typing import TextIO

import orjson

from gateway.config.schema import DEFAULT_UPSTREAM
from gateway.domain.calls import CallRecord
from gateway.domain.money import UNIT
from gateway.domain.times import rfc3339

_WRITE_INTERVAL = 0.1
_MAX_WAITING_LINES = 50_000
_ATOMIC_WRITE = 4000


class AccessLog:
    def __init__(self, stream: TextIO, as_json: bool, count_dropped: Callable[[int], None]) -> None:
        self._stream, self._is_file = stream, _is_file(stream)
        self._format = _json_line if as_json else _text_line
        self._count_dropped = count_dropped
        self._texts: deque[tuple[str, int]] = deque()  # each with its number of lines
        self._recorded = self._taken = 0  # each has only one thread that writes it
        self._closing = threading.Event()
        self._writer = threading.Thread(target=self._write_until_closed, daemon=True)
        self._writer.start()

    def record(self, calls: Sequence[CallRecord]) -> None:
        if self._recorded - self._taken >= _MAX_WAITING_LINES:
            self._count_dropped(len(calls))
        else:
            self._recorded += len(calls)
            self._texts.append(("".join(map(self._format, calls)), len(calls)))

    def close(self) -> None:
        self._closing.set()
        self._writer.join(timeout=2)

    def _write_until_closed(self) -> None:
        closing = False
        while not closing:
            closing = self._closing.wait(_WRITE_INTERVAL)
            taken = [self._texts.popleft() for _ in range(len(self._texts))]
            self._taken += sum(count for _, count in taken)
            whole = "".join([text for text, _ in taken])
            with suppress(OSError, ValueError):  # the reader has gone
                for text in [whole] if whole and self._is_file else _in_atomic_writes(whole):
                    self._stream.write(text)
                    self._stream.flush()


def _is_file(stream: TextIO) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except (OSError, ValueError, AttributeError):
        return False


def _in_atomic_writes(text: str) -> Iterator[str]:
    """Splits text at line ends. Workers share one pipe, where only a small write is atomic."""
    at = 0
    while at < len(text):
        end = text.rfind("\n", at, at + _ATOMIC_WRITE) + 1 or text.index("\n", at) + 1
        yield text[at:end]
        at = end


@lru_cache(maxsize=1024)
def _second(second: int) -> str:
    return rfc3339(second).removesuffix("Z")


def _json_line(call: CallRecord) -> str:
    key, usage = call.key, call.usage
    second, thousandths = divmod(int(call.started_at * 1000), 1000)
    admission, first_byte = call.admission_seconds, call.first_byte_seconds
    fields = {
        "time": f"{_second(second)}.{thousandths:03}Z",
        "request_id": call.id,
        "client": call.address,
        "user_agent": call.user_agent,
        "session": call.session,
        "method": call.method,
        "path": call.path,
        "route": call.route,
        "model": call.model,
        "sent_model": call.sent_model,
        "upstream": call.upstream,
        "server": call.server,
        "tries": call.tries,
        "key_id": key and key.id,
        "key_name": key and key.name,
        "token_id": key and key.token and key.token.id,
        "owner": key and key.owner.username,
        "project": key and key.project,
        "end_user": call.shown_end_user,
        "status": call.status,
        "outcome": call.outcome,
        "result": call.result,
        "code": call.code,
        "cause": call.cause,
        "input_tokens": usage.input_tokens,
        "output_tokens": usage.output_tokens,
        "cached_tokens": usage.cached_tokens,
        "cache_write_tokens": usage.cache_write_tokens,
        "estimated": usage.estimated,
        "cost": call.cost and call.cost / UNIT,
        "bytes_in": call.bytes_in,
        "bytes_out": call.bytes_out,
        # To two places. `round` is slow.
        "admission_ms": admission and floor(admission * 1e5) / 100,
        "queue_ms": call.queue_seconds and floor(call.queue_seconds * 1e5) / 100,
        "first_byte_ms": first_byte and floor(first_byte * 1e5) / 100,
        "duration_ms": floor(call.duration_seconds * 1e5) / 100,
    }
    return orjson.dumps(fields).decode() + "\n"


def _text_line(call: CallRecord) -> str:
    at = time.strftime("%H:%M:%S", time.localtime(call.started_at))
    cause = f" ({call.cause})" if call.cause else ""
    upstream = f" via {call.upstream}" * (call.upstream not in (None, DEFAULT_UPSTREAM))
    return (
        f"{at} {call.status} {call.method or '-'} {call.path or '-'} {call.outcome}{cause} "
        f"{call.duration_seconds * 1000:.1f}ms {call.key.id if call.key else '-'} "
        f"{call.address or '-'} {call.id}{upstream}\n"
    )
