"""What answers have in common across surfaces."""

from typing import TypeVar

from aiohttp import web

from admin_api.services.core import Written

T = TypeVar("T")

PROPAGATED = web.RequestKey("propagated", bool)


def reported(request: web.Request, written: Written[T]) -> T:
    """The write's value. Whether it has reached every gateway goes into the answer's header."""
    request[PROPAGATED] = written.propagated and request.get(PROPAGATED, True)
    return written.value
