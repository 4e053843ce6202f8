"""Reads bodies and queries into the services' models, or refuses and names the field."""

import asyncio
import math
import re
from typing import Any, TypeVar

import orjson
from aiohttp import web
from pydantic import BaseModel, ValidationError

from admin_api.web.context import ACTOR, CORE
from gateway.config.problems import Problem, problems_in
from gateway.domain.errors import Code, Refusal

M = TypeVar("M", bound=BaseModel)

_LARGEST_FROM_A_STRANGER = 64 * 1024


class InvalidFields(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        message = " ".join(str(it) + "." * (not it.message.endswith("?")) for it in problems[:10])
        super().__init__(
            Code.BAD_REQUEST, message, param=re.sub(r"\[\d+\]$", "", problems[0].path) or None
        )


def validate(model: type[M], data: Any) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InvalidFields(problems_in(error, model)) from None


async def read_body(request: web.Request) -> bytes:
    if ACTOR not in request and (request.content_length or math.inf) > _LARGEST_FROM_A_STRANGER:
        request = request.clone(client_max_size=_LARGEST_FROM_A_STRANGER)
    try:
        async with asyncio.timeout(request.config_dict[CORE].settings.clients.stall_timeout):
            return await request.read()
    except TimeoutError:
        raise Refusal(Code.REQUEST_TIMEOUT) from None


async def read_json(request: web.Request) -> Any:
    """Whatever the content type says, since `curl -d` calls everything a form."""
    try:
        return orjson.loads((await read_body(request)).removeprefix(b"\xef\xbb\xbf") or b"{}")
    except orjson.JSONDecodeError as error:
        message = f"The body is not valid JSON, at line {error.lineno}, column {error.colno}."
        raise Refusal(Code.BAD_REQUEST, message) from None


async def body_of(request: web.Request, model: type[M]) -> M:
    return validate(model, await read_json(request))


def query_of(request: web.Request, model: type[M]) -> M:
    """An empty value is an absent one, as a form with a blank field sends it."""
    return validate(model, {name: value for name, value in request.query.items() if value})


def path_value(request: web.Request, name: str) -> str:
    value = request.match_info[name]
    if not value.isprintable():  # and no database would take it
        raise Refusal(Code.NOT_FOUND)
    return value
