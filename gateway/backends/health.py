"""Whether a store is answering, logged once for each turn."""

import logging

from gateway.domain.errors import StoreUnavailable

log = logging.getLogger("keyturn")


class Health:
    def __init__(self, name: str) -> None:
        self.name = name
        self.up: bool | None = None  # None until it has been asked

    def succeeded(self) -> None:
        if self.up is False:
            log.info("%s is reachable again", self.name)
        self.up = True

    def failed(self, error: BaseException) -> StoreUnavailable:
        reason = "no answer in time" if isinstance(error, TimeoutError) else str(error)
        cause = f"{self.name} is unavailable: {reason or type(error).__name__}"
        if self.up is not False:
            log.warning("%s", cause)
        self.up = False
        return StoreUnavailable(cause)
