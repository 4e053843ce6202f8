"""How a call ended, as the settle stage needs to know it."""

from typing import NamedTuple

from gateway.domain.calls import ANSWERED, CLIENT_LEFT, FORWARDED, Result
from gateway.domain.errors import UPSTREAM_ERRORS, Code, Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import IN_CHUNKS
from gateway.llm.response.meter import Ending
from gateway.proxy.calls import OpenCall

_UPSTREAM_ERRORS = [code.label for code in UPSTREAM_ERRORS]


class Outcome(NamedTuple):
    label: str  # as in the access log
    ending: Ending
    status: int = 0  # zero if no response head was sent
    refusal: Refusal | None = None
    bytes_in: int = 0
    bytes_out: int = 0
    was_streamed: bool = False  # to a client that kept up with it


def outcome_of(
    call: OpenCall, exchange: Exchange, label: str, refusal: Refusal | None = None
) -> Outcome:
    """The outcome of an HTTP request."""
    relay = call.attempts[-1].relay if call.attempts else None
    was_streamed = False
    if relay is None:
        ending = Ending.ANSWERED if label == ANSWERED else Ending.UNSENT
    elif relay.has_response:
        was_streamed = relay.framing is IN_CHUNKS and not relay.client_was_slow
        if relay.response.status >= 300:
            ending = Ending.REJECTED
        elif label == FORWARDED:
            ending = Ending.COMPLETED
        else:  # an upstream that gives up on a slow client is not to blame
            has_failed = label in _UPSTREAM_ERRORS and not relay.client_was_slow
            ending = Ending.FAILED if has_failed else Ending.ABANDONED
    elif relay.is_request_sent and label not in _UPSTREAM_ERRORS:
        ending = Ending.ABANDONED
    elif any(attempt.relay and attempt.relay.was_written for attempt in call.attempts):
        ending = Ending.REJECTED
    else:
        ending = Ending.UNSENT
    sizes = exchange.bytes_in, exchange.bytes_out
    return Outcome(label, ending, exchange.status, refusal, *sizes, was_streamed)


def result_of(label: str, outcome: Outcome, has_upstream_error: bool) -> Result:
    if label == Code.CANCELLED.label:
        return "cancelled"
    if has_upstream_error:
        return "failed"
    if label in _UPSTREAM_ERRORS:
        return "abandoned" if outcome.ending is Ending.ABANDONED else "failed"
    if outcome.refusal:
        return "refused"
    return "abandoned" if label == CLIENT_LEFT else "ok"
