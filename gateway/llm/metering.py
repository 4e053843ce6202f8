"""What one call costs: the upstream's figure if it gave one, else an estimate from what passed."""

from enum import Enum, auto

from gateway.domain.calls import NO_USAGE, Usage
from gateway.llm.apis import Api, Cost
from gateway.llm.estimates import PromptSize
from gateway.llm.json_scanner import JsonDocument
from gateway.llm.meter import STREAM_TYPES, Meter

_MODEL_FIELD = ("model",)


class Ending(Enum):
    COMPLETED = auto()
    ABANDONED = auto()  # by the client, or cut, while the upstream was at work
    FAILED = auto()  # the upstream refused it, broke off or never had it


class Metering:
    __slots__ = ("_api", "_request", "meter", "model", "prompt")

    def __init__(self, api: Api) -> None:
        self.model: str | None = None
        self.prompt = PromptSize()
        self.meter: Meter | None = None
        self._api = api
        self._request: JsonDocument | None = JsonDocument(_MODEL_FIELD)

    def see_request(self, data: bytes, last: bool) -> None:
        if self._api.cost is not Cost.AS_REPORTED:
            self.prompt.feed(data, last)
        if self._request is not None:
            self._request.feed(data)
            if last:
                model, self._request = self._request.values().get("model"), None
                self.model = model if isinstance(model, str) else None

    def name_model(self, model: object) -> None:
        """For a request that a rule reads anyway."""
        self._request = None
        self.model = model if isinstance(model, str) else None

    def see_head(self, status: int, content_type: bytes, encoding: bytes) -> Meter | None:
        may_report = b"json" in content_type or content_type.startswith(STREAM_TYPES)
        if status < 300 and (may_report or self._api.cost is not Cost.AS_REPORTED):
            self.meter = Meter(content_type, encoding, self._api.repeats_output)
        return self.meter

    def usage(self, ending: Ending) -> Usage:
        cost, meter = self._api.cost, self.meter
        if meter is None:
            at_work = ending is Ending.ABANDONED and cost is not Cost.AS_REPORTED
            return Usage(self.prompt.tokens, 0, estimated=True) if at_work else NO_USAGE
        meter.finish()
        self.model = self.model or meter.model
        report, unreported = meter.report, meter.unreported.tokens
        input_tokens, output_tokens = report.tokens()
        has_report = input_tokens is not None or output_tokens is not None
        said_all = report.is_final or (ending is Ending.COMPLETED and not report.failed)
        if has_report and said_all and not unreported:
            if input_tokens is not None or cost is Cost.AS_REPORTED:
                return Usage(input_tokens or 0, output_tokens or 0, estimated=False)
        elif ending is Ending.FAILED or report.failed:
            return NO_USAGE
        if cost is Cost.AS_REPORTED and not has_report:
            return NO_USAGE
        output = (output_tokens or 0) + (unreported if cost is not Cost.INPUT else 0)
        return Usage(input_tokens or self.prompt.tokens, output, estimated=True)
