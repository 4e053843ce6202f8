"""How long a slow client is waited for."""

from gateway.config.schema import ClientSettings


class Patience:
    """Drains while the client is waited for, and each byte that it moves earns some back.

    A plain idle timeout would let a byte a minute hold a socket for ever.
    """

    __slots__ = ("_left", "_moved", "_settings")

    def __init__(self, settings: ClientSettings) -> None:
        self._settings = settings
        self._left = settings.stall_timeout
        self._moved = 0

    def is_spent(self, waiting: bool, moved_in_all: int, elapsed: float) -> bool:
        full = self._settings.stall_timeout
        earned = max(0, moved_in_all - self._moved) / self._settings.min_rate
        self._left = min(full, self._left - elapsed + earned) if waiting else full
        self._moved = moved_in_all
        return self._left <= 0
