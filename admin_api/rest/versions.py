"""`ETag` and `If-Match`, with which a script changes only what it has seen."""

import hashlib
import re
from typing import Any

from aiohttp import web

from admin_api.services.fields import Editable, Revise
from gateway.domain.errors import Code, Refusal

IfMatch = Revise[Editable] | None


def tag_of(view: Editable) -> str:
    return f'"{hashlib.sha256(view.state()).hexdigest()[:32]}"'


def if_match(request: web.Request) -> IfMatch:
    if "If-Match" not in request.headers:
        return None
    # A proxy that compresses makes a tag weak, and a shell takes its quotes away.
    tags = re.findall(r'[^\s,"]+', ",".join(request.headers.getall("If-Match")).replace("W/", ""))

    def check(current: Editable) -> dict[str, Any]:
        if "*" not in tags and tag_of(current).strip('"') not in tags:
            raise Refusal(Code.PRECONDITION_FAILED)
        return {}

    return check
