"""What one call costs: the upstream's figure if it gave one, else an estimate from what passed."""

from enum import Enum, auto

from gateway.domain.calls import NO_USAGE, Usage
from gateway.llm.apis import Api, Cost
from gateway.llm.meter import STREAM_TYPES, Meter
from gateway.llm.prompts import Prompt


class Ending(Enum):
    COMPLETED = auto()
    ABANDONED = auto()  # by the client, or cut, while the upstream was at work
    FAILED = auto()  # the upstream refused it, broke off or never had it


def meter_for(api: Api, status: int, content_type: bytes, encoding: bytes) -> Meter | None:
    if status >= 300 or not api.is_metered:
        return None
    if api.is_estimated or b"json" in content_type or content_type.startswith(STREAM_TYPES):
        return Meter(content_type, encoding, api.repeats_output)
    return None


def usage_of(api: Api, prompt: Prompt, meter: Meter | None, ending: Ending) -> Usage:
    if meter is None:
        is_at_work = ending is Ending.ABANDONED and api.is_estimated
        return Usage(prompt.tokens, 0, estimated=True) if is_at_work else NO_USAGE
    meter.finish()
    report, unreported = meter.report, meter.unreported.tokens
    input_tokens, output_tokens = report.tokens()
    has_report = input_tokens is not None or output_tokens is not None
    said_all = report.is_final or (ending is Ending.COMPLETED and not report.failed)
    if has_report and said_all and not unreported:
        if input_tokens is not None or not api.is_estimated:
            return Usage(input_tokens or 0, output_tokens or 0, False)
    elif ending is Ending.FAILED or report.failed:
        return NO_USAGE
    if not (api.is_estimated or has_report):
        return NO_USAGE
    output = (output_tokens or 0) + (unreported if api.cost is not Cost.INPUT else 0)
    return Usage(input_tokens or prompt.tokens, output, estimated=True)
