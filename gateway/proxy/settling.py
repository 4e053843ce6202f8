"""The settle stage. Every call ends here once, whichever way it came in and however it ended."""

import logging
from collections.abc import Callable
from time import perf_counter

from gateway.admission.charging import Charging
from gateway.admission.pricing import Pricing
from gateway.domain.calls import CLIENT_LEFT, FORWARDED, NO_USAGE, CallRecord, Usage
from gateway.llm.request.facts import HeadFacts, RequestFacts
from gateway.llm.response.meter import Ending
from gateway.proxy.calls import OpenCall, OpenCalls
from gateway.proxy.outcomes import Outcome

log = logging.getLogger("keyturn")

Recorder = Callable[[CallRecord], None]

_UNREAD = RequestFacts(HeadFacts(has_body=False))


class Settling:
    def __init__(
        self, calls: OpenCalls, pricing: Pricing, charging: Charging, record: Recorder
    ) -> None:
        self._calls, self._pricing, self._charging, self._record = calls, pricing, charging, record

    def settle(self, call: OpenCall, outcome: Outcome) -> None:
        """Releases the slot, charges or refunds the limits, and records the call.

        It never awaits, so a cancellation cannot stop it halfway.
        """
        self._calls.remove(call)
        call.release_permit()
        request, plan, grant, refusal = call.request, call.plan, call.grant, outcome.refusal
        facts = (call.facts or _UNREAD).with_watched_body()
        try:
            usage, cost = self._measure(call, facts, outcome.ending)
        except Exception:
            log.exception("The usage meter failed on request %s", request.id)
            usage, cost = NO_USAGE, 0
        is_charged = grant is not None and outcome.ending is not Ending.UNSENT
        if charge := grant and grant.charge:
            self._charging.release(charge, usage if is_charged else None, cost or 0)

        label, model, server = outcome.label, facts.model, plan.pinned and plan.pinned.server
        if call.attempts:
            attempt = call.attempts[-1]
            model, server = model or attempt.meter.model, attempt.candidate.server
            if label == CLIENT_LEFT and outcome.was_streamed and attempt.meter.has_final_report:
                label = FORWARDED  # SDKs hang up at the last event, before the body ends
            call.attempts.clear()  # an editor may refer back to the call
        forwarded_to = plan.upstream if is_charged and facts.head.is_head_only else None
        record = CallRecord(
            request.id,
            request.started_at,
            method=request.method,
            path=request.path,
            address=request.address,
            route=plan.label,
            upstream=server.upstream.name if server else forwarded_to,
            server=server.url if server else None,
            key=call.key.record if call.key else None,
            admitted=is_charged,
            status=outcome.status,
            outcome=label,
            cause=refusal.cause if refusal else None,
            model=model if plan.api.is_metered else None,
            was_model_read=is_charged or bool(call.facts and call.facts.model),
            tool=facts.tool,
            usage=usage,
            cost=cost,
            end_user=charge.end_user if charge else refusal.end_user if refusal else "",
            bytes_in=outcome.bytes_in,
            bytes_out=outcome.bytes_out,
            admission_seconds=grant.admitted_at - request.began if grant else None,
            queue_seconds=call.queue_seconds,
            first_byte_seconds=call.first_byte_seconds,
            duration_seconds=perf_counter() - request.began,
            span=call.trace and call.trace.span,
        )
        self._record(record)

    def _measure(
        self, call: OpenCall, facts: RequestFacts, ending: Ending
    ) -> tuple[Usage, int | None]:
        api = call.plan.api
        if not (call.attempts and (api.is_metered or api.blind_spot)):
            return NO_USAGE, 0
        attempt, reader = call.attempts[-1], facts.reader
        usage = attempt.meter.usage(ending, reader.estimate_tokens if reader else int)
        if usage is NO_USAGE and ending in (Ending.UNSENT, Ending.REJECTED):
            return usage, 0
        now = call.request.started_at
        return usage, self._pricing.cost_of(call.plan, facts, attempt.candidate, usage, now)
