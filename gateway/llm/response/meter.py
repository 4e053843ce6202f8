"""What one call costs: the upstream's figure if it gave one, else an estimate from what passed."""

from enum import Enum, auto

import orjson

from gateway.domain.calls import NO_USAGE, Usage
from gateway.llm.apis.terms import Api, Cost
from gateway.llm.request.reader import Prompt
from gateway.llm.response.reader import ResponseBodyReader
from gateway.llm.response.usage import usual_usage

_BATCH = 4096  # an answer is read this many bytes at a time
_NOT_TEXT = (b"audio/", b"image/", b"video/")
_COST_OF_A_PIECE = 48  # in memory


class Ending(Enum):
    COMPLETED = auto()
    ABANDONED = auto()  # by the client, or cut, while the upstream was at work
    FAILED = auto()  # the upstream refused it, broke off or never had it


class Meter:
    """Watches an answer go by."""

    __slots__ = ("_api", "_content_type", "_encoding", "_held", "_reader", "_room", "model")

    def __init__(self, api: Api, content_type: bytes, encoding: bytes) -> None:
        self.model: str | None = None  # as the answer names it, once `usage` has been asked
        self._api, self._content_type, self._encoding = api, content_type, encoding
        self._held: list[bytes] = []
        self._room = _BATCH
        self._reader: ResponseBodyReader | None = None

    def feed(self, data: bytes) -> None:
        self._held.append(data)
        self._room -= len(data) + _COST_OF_A_PIECE
        if self._room < 0:
            self._catch_up()

    def usage(self, prompt: Prompt, ending: Ending) -> Usage:
        if self._reader is None and (usage := self._at_a_glance()):
            return usage
        reader, api = self._catch_up(), self._api
        reader.finish()
        report, unreported, self.model = reader.report, reader.unreported.tokens, reader.model
        if report.is_all_zero and unreported:  # a zero is not taken at its word
            report.forget()
        input_tokens, output_tokens = report.tokens()
        has_report = input_tokens is not None or output_tokens is not None
        has_failed = ending is Ending.FAILED or report.failed
        if not has_report and (has_failed or not api.is_estimated):
            return NO_USAGE
        said_all = report.is_final or has_failed or ending is Ending.COMPLETED
        if (
            has_report
            and said_all
            and not unreported
            and (input_tokens is not None or not api.is_estimated)
        ):
            return report.usage(input_tokens or 0, output_tokens or 0, estimated=False)
        output_tokens = (output_tokens or 0) + (unreported if api.cost is not Cost.INPUT else 0)
        return report.usage(input_tokens or prompt.tokens, output_tokens, estimated=True)

    @property
    def has_heard_all(self) -> bool:
        """Once `usage` has been asked: whether the last report came, with no text after it."""
        reader = self._reader
        return reader is not None and reader.report.is_final and not reader.unreported.tokens

    def response_id(self, has_ended: bool) -> str | None:
        """As soon as the client could know it."""
        reader = self._catch_up()
        if has_ended:
            reader.finish()
        return reader.response_id

    def _at_a_glance(self) -> Usage | None:
        """For a short answer that is one document."""
        text = b"".join(self._held)
        if text[:1] != b"{":
            return None
        try:
            document = orjson.loads(text)
        except ValueError:
            return None
        self.model = model if type(model := document.get("model")) is str else None
        return usual_usage(document)

    def _catch_up(self) -> ResponseBodyReader:
        if self._reader is None:
            self._reader = ResponseBodyReader(self._api, self._content_type, self._encoding)
        held, self._held, self._room = self._held, [], _BATCH
        self._reader.feed(b"".join(held))
        return self._reader


def meter_for(api: Api, status: int, content_type: bytes, encoding: bytes) -> Meter | None:
    if status >= 300 or not api.is_metered:
        return None
    if api.is_estimated or not content_type.startswith(_NOT_TEXT):
        return Meter(api, content_type, encoding)
    return None


def usage_without_response(api: Api, prompt: Prompt, ending: Ending) -> Usage:
    is_at_work = ending is Ending.ABANDONED and api.is_estimated
    return Usage(prompt.tokens, 0, estimated=True) if is_at_work else NO_USAGE
