"""Limits on clients. Sizes are in bytes, and times in seconds."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class ClientLimits:
    max_header_size: int
    max_headers: int
    max_body_size: int
    max_connections: int
    header_timeout: float
    stall_timeout: float
    min_rate: int
    idle_timeout: float


class StallTimer:
    """Enforces a minimum transfer rate: waiting drains the timer, and each byte refills it a bit.

    A plain idle timeout would let a byte a minute hold a socket for ever.
    """

    __slots__ = ("_left", "_limits", "_moved")

    def __init__(self, limits: ClientLimits) -> None:
        self._limits = limits
        self._left = limits.stall_timeout
        self._moved = 0

    def is_spent(self, waiting: bool, moved_in_all: int, elapsed: float) -> bool:
        full = self._limits.stall_timeout
        earned = max(0, moved_in_all - self._moved) / self._limits.min_rate
        self._left = min(full, self._left - elapsed + earned) if waiting else full
        self._moved = moved_in_all
        return self._left <= 0
