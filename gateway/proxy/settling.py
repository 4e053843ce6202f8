"""The settle stage. Every call ends here once, whichever way it came in and however it ended."""

import logging
from collections.abc import Callable
from time import perf_counter

from gateway.admission.charging import Charging
from gateway.admission.pricing import Pricing
from gateway.domain.calls import CLIENT_LEFT, FORWARDED, NO_USAGE, CallRecord, Usage
from gateway.llm.pricing.price import FREE, Cost
from gateway.llm.request.facts import RequestFacts
from gateway.llm.response.meter import Ending
from gateway.proxy.calls import OpenCall, OpenCalls
from gateway.proxy.outcomes import Outcome, result_of
from gateway.proxy.records import describe, error_text, name_end_user
from gateway.upstreams.manager import UpstreamManager

log = logging.getLogger("keyturn")

Recorder = Callable[[CallRecord], None]


class Settling:
    def __init__(
        self,
        calls: OpenCalls,
        upstreams: UpstreamManager,
        pricing: Pricing,
        charging: Charging,
        record: Recorder,
    ) -> None:
        self._calls, self._pricing, self._charging, self._record = calls, pricing, charging, record
        self._upstreams = upstreams

    def settle(self, call: OpenCall, outcome: Outcome) -> None:
        """Releases the slot, charges or refunds the limits, and records the call.

        It never awaits, so a cancellation cannot stop it halfway.
        """
        self._calls.remove(call)
        call.release_permit()
        facts, charge = call.facts_so_far, call.grant and call.grant.charge
        try:
            usage, cost = self._measure(call, facts, outcome.ending)
        except Exception:
            log.exception("The usage meter failed on request %s", call.request.id)
            usage, cost = NO_USAGE, FREE
        # A budget is charged for the part that is known, or such calls would be free.
        if cost and not (cost.is_complete or (charge and charge.reservation.cost)):
            cost = None
        is_charged = call.grant is not None and outcome.ending is not Ending.UNSENT
        if charge:
            self._charging.release(
                charge, usage if is_charged else None, cost.amount if cost else 0
            )

        record = describe(call, facts, self._upstreams.catalogue)
        record.admitted, record.usage = is_charged, usage
        record.cost = cost.amount if cost else None
        record.is_partly_priced = bool(cost and not cost.is_complete)
        record.was_model_read = call.grant is not None or bool(call.facts and call.facts.model)
        if is_charged and facts.head.is_head_only:
            record.upstream = call.plan.upstream
        _note_ending(record, call, outcome)
        call.attempts.clear()  # an editor may refer back to the call
        self._record(record)

    def _measure(
        self, call: OpenCall, facts: RequestFacts, ending: Ending
    ) -> tuple[Usage, Cost | None]:
        api = call.plan.api
        if not (call.attempts and (api.is_metered or api.blind_spot)):
            return NO_USAGE, FREE
        attempt, reader = call.attempts[-1], facts.reader
        usage = attempt.meter.usage(ending, reader.estimate_tokens if reader else int)
        if usage is NO_USAGE and ending in (Ending.UNSENT, Ending.REJECTED):
            return usage, FREE
        now = call.request.started_at
        if attempt.sent and attempt.sent.changes:
            facts = attempt.sent
        return usage, self._pricing.cost_of(call.plan, facts, attempt.candidate, usage, now)


def _note_ending(record: CallRecord, call: OpenCall, outcome: Outcome) -> None:
    label, refusal, upstream_error = outcome.label, outcome.refusal, None
    if call.attempts:
        meter = call.attempts[-1].meter
        upstream_error = meter.error
        if label == CLIENT_LEFT and outcome.was_streamed and meter.has_final_report:
            label = FORWARDED  # SDKs hang up at the last event, before the body ends
    record.outcome, record.result = label, result_of(label, outcome, upstream_error is not None)
    if refusal:
        record.code, record.cause = refusal.code.label, refusal.cause
        if refusal.end_user:
            name_end_user(record, call, refusal.end_user)
    if call.key and (message := refusal.message if refusal else upstream_error):
        record.error = error_text(call, message)
    record.status = outcome.status
    record.bytes_in, record.bytes_out = outcome.bytes_in, outcome.bytes_out
    record.duration_seconds = perf_counter() - call.request.began
    record.span = call.trace and call.trace.span
