"""The callers of one priority on one server, and whose turn it is. It has no clock and no I/O.

Each caller has a count of the seconds for which they have held slots, and the waiting caller with
the least goes next. This is start-time fair queueing, with seconds as the cost:

- A running call adds to its caller's count as it goes.
- A caller who starts to wait is lifted to the count of the caller who was served last, so idle time
  earns nothing. Lifting them to the least among the waiters would take from a caller of short calls
  all that they are owed, whenever they have no call waiting for a moment.
- Counts start afresh when the first caller waits, so earlier use costs nothing.
"""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from gateway.cache import BoundedCache

W = TypeVar("W")

_MAX_REMEMBERED_CALLERS = 10_000


@dataclass(slots=True)
class _Account(Generic[W]):
    seconds: float
    since: float  # when that count was right
    running: int = 0
    waiters: dict[W, int] = field(default_factory=dict)  # oldest first, with their place in line

    def count_at(self, now: float) -> float:
        return self.seconds + self.running * (now - self.since)

    def change_running(self, change: int, now: float) -> None:
        self.seconds, self.since = self.count_at(now), now
        self.running += change


class Lane(Generic[W]):
    def __init__(self) -> None:
        self._active: dict[str, _Account[W]] = {}  # with a call that is running or waiting
        self._waiting: dict[str, _Account[W]] = {}
        self._counts_of_the_idle = BoundedCache[str, float](_MAX_REMEMBERED_CALLERS)
        self._last_served_count = 0.0
        self._arrivals = 0

    @property
    def has_waiters(self) -> bool:
        return bool(self._waiting)

    def next_waiter(self, now: float) -> W:
        """Returns the waiter whose turn it is. It stays in the lane until it is removed."""

        def standing(account: _Account[W]) -> tuple[float, int, int]:
            return account.count_at(now), account.running, next(iter(account.waiters.values()))

        account = min(self._waiting.values(), key=standing)
        self._last_served_count = max(self._last_served_count, account.count_at(now))
        return next(iter(account.waiters))

    def add(self, caller: str, waiter: W, now: float) -> None:
        if not self._waiting:
            self._start_afresh(now)
        account = self._account(caller, now)
        if not account.waiters:
            account.seconds, account.since = (
                max(account.count_at(now), self._last_served_count),
                now,
            )
            self._waiting[caller] = account
        account.waiters[waiter] = self._arrivals = self._arrivals + 1

    def remove(self, caller: str, waiter: W) -> None:
        account = self._waiting[caller]
        del account.waiters[waiter]
        if not account.waiters:
            del self._waiting[caller]
            self._forget_if_idle(caller, account)

    def start_call(self, caller: str, now: float) -> None:
        self._account(caller, now).change_running(1, now)

    def end_call(self, caller: str, now: float) -> None:
        (account := self._active[caller]).change_running(-1, now)
        self._forget_if_idle(caller, account)

    def _account(self, caller: str, now: float) -> _Account[W]:
        if (account := self._active.get(caller)) is None:
            account = self._active[caller] = _Account(self._counts_of_the_idle.pop(caller, 0), now)
        return account

    def _forget_if_idle(self, caller: str, account: _Account[W]) -> None:
        if not (account.running or account.waiters):
            del self._active[caller]
            if self._waiting:
                self._counts_of_the_idle[caller] = account.seconds

    def _start_afresh(self, now: float) -> None:
        self._last_served_count = 0
        self._counts_of_the_idle.clear()
        for account in self._active.values():
            account.seconds, account.since = 0, now
