"""aiohttp's reading of a client's requests, bounded and guarded.

Only this class and its subclass touch aiohttp's private state.
"""

import asyncio
import time
from collections.abc import Callable

from aiohttp import EMPTY_PAYLOAD, StreamReader, web
from aiohttp.http import HttpRequestParser, RawRequestMessage
from aiohttp.web_protocol import MAX_MSG_QUEUE_SIZE

from gateway.config.schema import ClientSettings
from gateway.domain.errors import Code, Refusal
from gateway.proxy.parser_guards import TrailerGuard, UpgradeGuard
from gateway.telemetry.serving import refusal_for_parse_error

_LONGEST_TARGET = 32 * 1024
_READ_BUFFER = 64 * 1024


class _Tunnel:
    """Stands where aiohttp expects a WebSocket parser, and passes the bytes on unread."""

    def __init__(self, receive: Callable[[bytes], None]) -> None:
        self._receive = receive

    def feed_data(self, data: bytes) -> tuple[bool, bytes]:
        self._receive(data)
        return False, b""

    def feed_eof(self) -> None:
        """The handler is cancelled at the same moment."""


class ParsingConnection(web.RequestHandler):
    def __init__(self, server: web.Server, settings: ClientSettings) -> None:
        super().__init__(
            server,
            loop=asyncio.get_running_loop(),
            access_log=None,  # type: ignore[arg-type]
            auto_decompress=False,
            keepalive_timeout=0,
            max_line_size=min(_LONGEST_TARGET, settings.max_header_size),
            max_field_size=settings.max_header_size,
            max_headers=settings.max_headers,
            read_bufsize=_READ_BUFFER,
        )
        # The parser's count of the queue is one too high after a request that was taken before
        # it had ended. It would then stop with input unread, and nothing would start it again.
        self._max_msg_queue_size = MAX_MSG_QUEUE_SIZE - 1
        self.is_last_call = False
        self._settings = settings
        self._unreadable: Refusal | None = None
        self._body: StreamReader = EMPTY_PAYLOAD  # of the newest request
        self._head_since: float | None = time.monotonic()
        self._overhead = 0  # bytes since the last that made a head or a part of a body
        self._trailers = TrailerGuard()
        self._upgrade: UpgradeGuard | None = None

    def tunnel(self, receive: Callable[[bytes], None]) -> None:
        self.set_parser(_Tunnel(receive))  # type: ignore[arg-type]

    def connection_lost(self, exc: BaseException | None) -> None:
        super().connection_lost(exc)
        # A body refers to its connection, and cycles are collected only now and then.
        self._body, self._upgrade = EMPTY_PAYLOAD, None
        self._messages.clear()

    def data_received(self, data: bytes) -> None:
        if self._unreadable is not None:
            return
        body, requests = self._body, self._request_count
        in_head, body_bytes = body.is_eof(), body.total_bytes
        super().data_received(data)
        if self._request_count != requests:
            self._note_parsed(self._request_count - requests)
        elif body.total_bytes != body_bytes or body.is_eof() != in_head:
            self._overhead = 0
        elif data and not (self._upgraded or self._close):
            self._note_overhead(len(data), in_head)
        trailers = self._trailers
        if trailers.may_hold_trailer and trailers.needs_new_parser(data, self._body.is_eof()):
            self._replace_parser()
        if self._upgrade is not None and (lost := self._upgrade.lost_input(data)) is not None:
            self._upgrade = None
            if lost and not self._upgraded:
                self.is_last_call = True
                self._unreadable = Refusal(Code.BAD_REQUEST)

    def resume_reading(self, resume_parser: bool = True) -> None:
        # Otherwise there is nothing to resume, and aiohttp would run its parser to find that out.
        if self._reading_paused or not self._body.is_eof():
            super().resume_reading(resume_parser)

    async def _next_request(self) -> tuple[object, StreamReader]:
        if not self._messages:
            self._waiter = self._loop.create_future()
            try:
                await self._waiter
            finally:
                self._waiter = None
        request = self._messages.popleft()
        assert self._parser is not None
        self._parser.message_consumed()
        if self._buffer_paused and len(self._messages) <= self._msg_queue_resume_size:
            self._resume_reading_if_drained()
        return request

    def _note_parsed(self, count: int) -> None:
        self._head_since, self._overhead = None, 0
        for index in range(-count, 0):
            message, body = self._messages[index]
            if isinstance(message, RawRequestMessage):
                self._trailers.parsed(message)
                self._body = body
                if message.upgrade:
                    self._upgrade = UpgradeGuard(body)
            else:
                self._fail_parsing(refusal_for_parse_error(message.exc))
                message.exc.__traceback__ = None  # a cycle

    def _note_overhead(self, size: int, in_head: bool) -> None:
        self._overhead += size
        if in_head and self._head_since is None:
            self._head_since = time.monotonic()
        if self._overhead > self._settings.max_header_size:
            self._give_up(Refusal(Code.HEADERS_TOO_LARGE))

    def _replace_parser(self) -> None:
        self._parser = HttpRequestParser(
            self,
            self._loop,
            _READ_BUFFER,
            max_line_size=self.max_line_size,
            max_field_size=self.max_field_size,
            max_headers=self.max_headers,
            auto_decompress=False,
            max_msg_queue_size=MAX_MSG_QUEUE_SIZE,
        )

    def _is_idle(self) -> bool:
        return self._waiter is not None and not self._messages

    def _give_up(self, refusal: Refusal) -> None:
        # NUL is illegal outside a body, so aiohttp queues an error behind any earlier request.
        super().data_received(b"\0")
        self._fail_parsing(refusal)

    def _fail_parsing(self, refusal: Refusal) -> None:
        self._unreadable, self._head_since = refusal, None
        if not self._body.is_eof():
            self._body.set_exception(refusal)  # aiohttp would leave its reader waiting
