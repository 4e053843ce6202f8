"""Timeouts that blame a store only for the time in which this process was running."""

import asyncio

_STEPS = 8


class Deadline:
    """Like `asyncio.timeout`, but counted in steps, of which a pause of any length takes one.

    After a pause a plain timer fires at once, before the reply that came meanwhile is read.
    """

    __slots__ = ("_cancelling", "_has_passed", "_step", "_task", "_timer")

    def __init__(self, seconds: float | None) -> None:
        task = asyncio.current_task()
        assert task is not None
        self._task, self._cancelling, self._has_passed = task, task.cancelling(), False
        self._step = None if seconds is None else seconds / _STEPS
        self._timer: asyncio.TimerHandle | None = None

    def __enter__(self) -> None:
        self._count(_STEPS)

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._timer is not None:
            self._timer.cancel()
        is_only_cause = self._has_passed and self._task.uncancel() <= self._cancelling
        if is_only_cause and kind is asyncio.CancelledError:
            raise TimeoutError

    def _count(self, left: int) -> None:
        if not left:
            self._has_passed = self._task.cancel()
        elif self._step is not None:
            self._timer = self._task.get_loop().call_later(self._step, self._count, left - 1)
