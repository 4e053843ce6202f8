"""Tells Codex of a budget in the forms that it shows. It hides the usual refusal's message."""

from collections.abc import Callable, Sequence

from gateway.domain.errors import Refusal
from gateway.domain.limit_status import quota_statuses
from gateway.domain.limits import CounterSet
from gateway.domain.times import MINUTE
from gateway.llm.apis.terms import Document

PROGRAM_HEADER = b"originator"
_MINUTES_IN_A_MONTH = 43_200  # the one length that Codex calls monthly


def is_codex(header_values: Callable[[bytes], Sequence[bytes]]) -> bool:
    return any(name.lower().startswith(b"codex") for name in header_values(PROGRAM_HEADER))


def budget_lines(counter_sets: Sequence[CounterSet]) -> bytes:
    """Describes the quota of which the largest share is used."""
    statuses = [
        each for counters in counter_sets for each in quota_statuses(counters) if each.limit
    ]
    if not statuses:
        return b""
    fullest = max(statuses, key=lambda status: status.used / status.limit)
    lines = b"x-codex-primary-used-percent: %.1f\r\n" % min(100, 100 * fullest.used / fullest.limit)
    if fullest.span and fullest.resets_at:
        minutes = (fullest.span.end - fullest.span.start) // MINUTE
        minutes = _MINUTES_IN_A_MONTH if fullest.name.endswith("month") else minutes
        lines += b"x-codex-primary-window-minutes: %d\r\n" % minutes
        lines += b"x-codex-primary-reset-at: %d\r\n" % fullest.resets_at
    return lines


def tell_of_spent_quota(refusal: Refusal, body: Document, headers: dict[str, str]) -> None:
    """Codex adds its own ending to the message."""
    body["error"] |= {"type": "usage_limit_reached", "resets_at": refusal.resets_at}
    headers["x-codex-promo-message"] = (
        refusal.message.encode("ascii", "replace").decode().rstrip(".")
    )
