"""What a gateway still has to give back to Redis after an outage.

A script that was sent and not answered may have run, so only a step that is safe to repeat is kept
from it. Tokens and cost are never kept: they are read back from SQL, and would then count twice.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

from gateway.backends.redis.limiter_script import Operation

_LONGEST = 50_000  # only calls that were under way when the outage began add to it
_MAX_FAILURES = 5  # or a step that Redis always refuses would keep it marked as down


class Backlog:
    def __init__(self, monotonic: Callable[[], float]) -> None:
        self._monotonic = monotonic
        self._owed = deque[tuple[float, Operation]](maxlen=_LONGEST)

    def add(self, failed: Operation, *, may_have_run: bool) -> None:
        """Keeps the refund, or the release of a lease, that a failed operation leaves owing."""
        if failed.verb == "refund" and not may_have_run:
            owed = failed
        elif _may_leave_a_lease(failed, may_have_run):
            owed = Operation("settle", failed.reservation, failures=failed.failures + may_have_run)
        else:
            return
        if owed.failures <= _MAX_FAILURES:
            self._owed.append((self._monotonic(), owed))

    def take(self) -> list[Operation]:
        now, operations = self._monotonic(), []
        while self._owed:
            since, owed = self._owed.popleft()
            waited_ms = int((now - since) * 1000) if owed.verb == "refund" else 0
            operations.append(replace(owed, amount=owed.amount + waited_ms))
        return operations


def _may_leave_a_lease(failed: Operation, may_have_run: bool) -> bool:
    is_unused = failed.verb in ("settle", "refund") or (failed.verb == "reserve" and may_have_run)
    counter_sets = failed.reservation.counter_sets
    return is_unused and any(counters.limits.needs_lease for counters in counter_sets)
