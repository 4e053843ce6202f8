"""Reloads the settings that can change without a restart."""

import logging
from collections.abc import Callable

from gateway.config.schema import Settings
from gateway.config.sockets import upstream_tls
from gateway.domain.errors import SetupError

log = logging.getLogger("keyturn")

_RELOADABLE = ("upstreams", "aliases", "prices", "routes", "unlisted_routes")


def reloaded(current: Settings, load: Callable[[], Settings]) -> Settings | None:
    """Returns the settings after a reload. If the new ones are bad, logs why and returns None."""
    try:
        new = load()
        for name, upstream in new.upstreams.items():
            upstream_tls(upstream, name)
    except SetupError as error:
        log.error("Not reloaded, and nothing has changed. %s", error)
        return None
    merged = current.model_copy(update={name: getattr(new, name) for name in _RELOADABLE})
    if others := [name for name, value in new if value != getattr(merged, name)]:
        log.warning("These changes need a restart: %s", ", ".join(others))
    log.info("Reloaded the routes and upstreams")
    return merged
