"""Tracks whether a store is reachable, and logs each change of that."""

import logging

from gateway.domain.errors import StoreUnavailable, StoreUnfit

log = logging.getLogger("keyturn")


class Health:
    def __init__(self, name: str) -> None:
        self.name = name
        self.up: bool | None = None  # None until its first use

    def succeeded(self) -> None:
        if self.up is False:
            log.info("%s works again", self.name)
        self.up = True

    def failed(self, error: BaseException) -> StoreUnavailable:
        reason = "no answer in time" if isinstance(error, TimeoutError) else str(error)
        cause = f"{self.name} is unavailable: {reason or type(error).__name__}"
        # At a start, an unfit store ends the process, whose last words say why.
        if self.up or (self.up is None and not isinstance(error, StoreUnfit)):
            log.warning("%s", cause)
        self.up = False
        return error if isinstance(error, StoreUnfit) else StoreUnavailable(cause)
