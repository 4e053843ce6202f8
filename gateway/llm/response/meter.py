"""A call's token usage: the upstream's figure if it gave one, or else an estimate."""

from collections.abc import Callable
from enum import Enum, auto

from gateway.domain.calls import NO_USAGE, Usage
from gateway.llm.apis.terms import Api, Cost
from gateway.llm.response.errors import MAX_ERROR_SIZE, message_in, message_in_body
from gateway.llm.response.reader import ResponseBodyReader

_BATCH = 4096  # a response is read this many bytes at a time
_NOT_TEXT = (b"audio/", b"image/", b"video/")
_MEMORY_PER_PIECE = 48


class Ending(Enum):
    """How far a call got with a server, which decides what it is charged."""

    UNSENT = auto()  # it reached no server
    ANSWERED = auto()  # the gateway answered it, and needed no server
    REJECTED = auto()  # a server got it, but did not take the work on
    FAILED = auto()  # the server broke off a successful response
    ABANDONED = auto()  # the client left or was cut off while the server was working
    COMPLETED = auto()


class Meter:
    """Reads a copy of a response as it passes."""

    def __init__(self, api: Api, has_provider: bool = False) -> None:
        self._api, self._has_provider = api, has_provider
        self._held: list[bytes] = []
        self._room = _BATCH
        self._reader: ResponseBodyReader | None = None
        self._error_encoding: bytes | None = None  # set if the status is an error

    def begin(self, status: int, content_type: bytes, encoding: bytes) -> bool:
        """Takes the response's head. Returns whether its body is to be fed to the meter."""
        api = self._api
        may_report = api.is_estimated or not content_type.startswith(_NOT_TEXT)
        if status < 300 and api.is_metered and may_report:
            self._reader = ResponseBodyReader(api, content_type, encoding, self._has_provider)
        elif status >= 400:
            self._error_encoding, self._room = encoding, MAX_ERROR_SIZE
        return self._reader is not None or status >= 400

    def feed(self, data: bytes) -> None:
        if self._reader is None:  # the start of an error is enough
            if self._room > 0:
                self._held.append(data[: self._room])
                self._room -= len(data)
            return
        self._held.append(data)
        self._room -= len(data) + _MEMORY_PER_PIECE
        if self._room < 0:
            self._catch_up()

    def created_id(self, has_ended: bool) -> str | None:
        """The id of the resource that the response creates, as soon as the client could know it."""
        if self._reader is None:
            return None
        reader = self._catch_up()
        if has_ended:
            reader.finish()
        return reader.response_id

    def usage(self, ending: Ending, estimate_input: Callable[[], int]) -> Usage:
        api = self._api
        if self._reader is None:
            was_working = ending is Ending.ABANDONED and api.is_estimated
            return Usage(estimate_input(), 0, estimated=True) if was_working else NO_USAGE
        reader = self._catch_up()
        reader.finish()
        report, unreported = reader.report, reader.unreported.tokens
        if unreported and report.is_all_zero:  # a zero beside generated text is not believed
            report.forget()
        input_tokens, output_tokens = report.tokens()
        has_report = input_tokens is not None or output_tokens is not None
        has_failed = bool(report.error) or ending in (Ending.REJECTED, Ending.FAILED)
        if not has_report and (has_failed or not api.is_estimated):
            usage = report.usage(0, 0, estimated=False)  # some are billed by the second
            return usage if usage.items and (usage.items.units or usage.items.cost) else NO_USAGE
        is_last_report = report.is_final or has_failed or ending is Ending.COMPLETED
        has_input = input_tokens is not None or not api.is_estimated
        if has_report and is_last_report and has_input and not unreported:
            return report.usage(input_tokens or 0, output_tokens or 0, estimated=False)
        output_tokens = (output_tokens or 0) + (unreported if api.cost is not Cost.INPUT else 0)
        return report.usage(input_tokens or estimate_input(), output_tokens, estimated=True)

    @property
    def model(self) -> str | None:
        """The model that the response names. Read this after `usage`."""
        return self._reader.model if self._reader else None

    @property
    def error(self) -> str | None:
        """The upstream's message, if it gave an error status or event. Read this after `usage`."""
        if self._error_encoding is not None:
            return message_in_body(b"".join(self._held), self._error_encoding)
        error = self._reader and self._reader.report.error
        return message_in(error) if error else None

    @property
    def has_final_report(self) -> bool:
        """Whether the last usage report came, with no text after it. Read this after `usage`."""
        reader = self._reader
        return reader is not None and reader.report.is_final and not reader.unreported.tokens

    def _catch_up(self) -> ResponseBodyReader:
        assert self._reader is not None
        held, self._held, self._room = self._held, [], _BATCH
        self._reader.feed(b"".join(held))
        return self._reader
