"""Describes a call for the history and the log, whether it is still running or has ended."""

from collections.abc import Iterator

from gateway.auth.credentials import secrets_to_hide
from gateway.cache import BoundedCache
from gateway.domain.calls import SHARED_END_USER, CallRecord
from gateway.domain.clients import session_in
from gateway.domain.redaction import redacted, redacted_path
from gateway.llm.request.facts import RequestFacts
from gateway.proxy.calls import OpenCall
from gateway.upstreams.catalogue import Catalogue

_MAX_LABEL_SIZE, _MAX_ERROR_SIZE = 200, 300
_labels = BoundedCache[str | bytes, str](4096)


def describe(call: OpenCall, facts: RequestFacts, catalogue: Catalogue) -> CallRecord:
    """Records who is calling, what they ask for, and how far the call has got."""
    request, plan, grant = call.request, call.plan, call.grant
    record = CallRecord(request.id, request.started_at, request.method, request.path)
    record.address, record.route, record.tool = request.address, plan.label, facts.tool
    if request.path != plan.label:
        record.path = redacted_path(request.path)
    model, candidate = facts.model, plan.pinned
    if call.attempts:
        model, candidate = model or call.attempts[-1].meter.model, call.attempts[-1].candidate
        record.tries = len(call.attempts)
    if candidate:
        record.upstream, record.server = candidate.server.upstream.name, candidate.server.url
    if plan.api.is_metered:
        record.runs_model = request.route_method not in ("GET", "HEAD")
        record.model = label(call, catalogue.name_of(model, plan)) if model else None
        if candidate and call.attempts:
            record.sent_model = candidate.model or (label(call, model) if model else None)
    if call.key:
        record.key, header_values = call.key.record, request.client.header_values
        if agents := header_values(b"user-agent"):
            record.user_agent = label(call, agents[0]) or None
        if session := session_in(request.client):
            record.session = label(call, session)
    if grant:
        record.admission_seconds = grant.admitted_at - request.began
        if charge := grant.charge:
            if call.key and call.key.model_budgets:
                record.model_limits = charge.model_limits
            if record.key and record.key.token:
                record.model_limits = [*record.model_limits, (record.key.token.id, "")]
            if charge.end_user:
                name_end_user(record, call, charge.end_user)
    record.queue_seconds, record.first_byte_seconds = call.queue_seconds, call.first_byte_seconds
    return record


def name_end_user(record: CallRecord, call: OpenCall, name: str) -> None:
    record.end_user = name
    record.shown_end_user = None if name == SHARED_END_USER else label(call, name)


def label(call: OpenCall, chosen: str | bytes) -> str:
    """Redacts a short text that the client chose. Most calls repeat those of earlier ones."""
    if (known := _labels.get(chosen)) is None:
        text = chosen if isinstance(chosen, str) else chosen.decode(errors="replace")
        known = redacted(text, _MAX_LABEL_SIZE, _client_secrets(call))
        if known == text:  # so that the cache holds nothing long and no secret
            _labels[chosen] = known
    return known


def error_text(call: OpenCall, message: str) -> str:
    """Redacts an upstream's message, which may quote the credential that it was sent."""
    sent = [value for attempt in call.attempts for value in attempt.credential.values()]
    secrets = [value.decode(errors="replace").rpartition(" ")[2] for value in sent]
    return redacted(message, _MAX_ERROR_SIZE, [*filter(None, secrets), *_client_secrets(call)])


def _client_secrets(call: OpenCall) -> Iterator[str]:
    for secret in secrets_to_hide(call.request.client.header_values):
        yield secret.decode(errors="replace")
