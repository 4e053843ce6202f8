"""One request's state, shared by the handler and the relay."""

from dataclasses import dataclass

from gateway.admission.content import Content
from gateway.admission.pipeline import Grant
from gateway.domain.calls import FORWARDED, NO_USAGE, Usage
from gateway.domain.errors import Code
from gateway.llm.metering import Ending
from gateway.proxy.body import RequestBody
from gateway.proxy.reply import Reply

_UPSTREAM_FAULTS = (Code.UPSTREAM_FAILED.label, Code.UPSTREAM_TIMEOUT.label)


@dataclass(slots=True)
class Transit:
    reply: Reply
    began: float
    is_question: bool = False  # forward-auth: decide, but do not forward
    grant: Grant | None = None
    content: Content | None = None
    body: RequestBody | None = None
    request_sent: bool = False
    upstream_status: int = 0
    client_was_slow: bool = False  # an upstream that then gives up is not to blame

    def usage(self) -> Usage:
        """Call this once, when the call has ended."""
        call, metering = self.reply.call, self.content.metering if self.content else None
        if metering is None:
            return NO_USAGE
        if call.outcome in _UPSTREAM_FAULTS and not self.client_was_slow:
            ending = Ending.FAILED
        elif call.outcome == FORWARDED:
            ending = Ending.COMPLETED
        else:
            waiting = self.request_sent and not self.upstream_status
            ending = Ending.ABANDONED if waiting or metering.meter else Ending.FAILED
        usage = metering.usage(ending)
        call.model = metering.model
        return usage
